#pragma once

#include "modem/baseband.h"
#include "modem/header_code.h"

namespace gr::djscc::modem {

//! The state of the channel at one symbol of a burst.
struct channel_state {
    double delay = 0;     //!< symbol i lies at the time delay + i
    double drift = 0;     //!< the change of the delay from one symbol to the next
    double phase = 0;     //!< in radians
    double frequency = 0; //!< in radians a symbol
};

//! What a burst's preamble and header tell.
struct acquired_burst {
    burst_header header;
    channel_state start;        //!< at the first symbol
    double frequency_error = 0; //!< the likely size of the error in start.frequency
    float scale = 0;            //!< brings signal and noise together to a power of 1
    double snr = 0;             //!< Es/N0, as a ratio
};

//! Checks a candidate from the search, and reads its header.
class acquisition
{
public:
    explicit acquisition(const layout& shape);

    //! `signal` must reach the end of the header.
    std::optional<acquired_burst> acquire(const baseband& signal, double time);

private:
    double find_frequency();
    double find_time(const baseband& signal, double time, float scale, double frequency);
    sample align(span<const sample> symbols, double frequency);
    double significance(span<const float> known, std::size_t first) const;
    std::optional<acquired_burst> read_header(double frequency);

    const layout& d_shape;
    std::vector<float> d_preamble;
    std::vector<float> d_scrambler;
    std::vector<sample> d_tones; //!< the DFT of find_frequency(), a row a frequency
    std::vector<sample> d_symbols;
    std::vector<sample> d_aligned;
};

} // namespace gr::djscc::modem
