#pragma once

#include <gnuradio/djscc/modem/burst_format.h>

#include <memory>

namespace gr::djscc {

//! What the receiver measured on one burst.
struct burst_estimates {
    double start = 0;             //!< where the burst began, in samples of the input
    double snr_db = 0;            //!< Es/N0; above 20 dB it reads low
    double frequency_offset = 0;  //!< as a fraction of the symbol rate
    double clock_offset_ppm = 0;  //!< by how much the transmitter's symbols come faster
    double amplitude = 0;         //!< the root mean square of the signal without noise
    std::int64_t erased_bits = 0; //!< those lost to dropped samples or interference
};

struct received_burst {
    burst_header header;
    burst_estimates estimates;
    std::vector<float> llrs;     //!< one for each bit; 0 where it was erased
    std::vector<sample> symbols; //!< the same, as points around -1 and +1
};

/*!
 * \brief Finds bursts in a stream of samples and turns them into calibrated LLRs.
 *
 * No loop has to lock, so it works far below the noise. It correlates with the preamble
 * at every time and frequency, decodes the header jointly with the frequency, and then
 * smooths phase and timing over the whole burst, from pilots and soft decisions. Where
 * the pilots stop agreeing, it follows the rest of the burst back from its end and erases
 * what lies between.
 *
 * The input may have any level and a DC offset. Samples that are not finite count as 0.
 */
class DJSCC_API burst_receiver
{
public:
    //! The largest frequency offset, as a fraction of the symbol rate.
    static constexpr double max_frequency_offset = 0.02;

    explicit burst_receiver(const burst_format& format);
    burst_receiver(burst_receiver&&) noexcept;
    burst_receiver& operator=(burst_receiver&&) noexcept;
    ~burst_receiver();

    //! Takes the next samples and returns the bursts that they complete. A burst needs no
    //! samples beyond its own.
    std::vector<received_burst> receive(span<const sample> samples);

    //! Ends the stream. Returns the bursts that it cut short, with their ends erased, and
    //! starts afresh.
    std::vector<received_burst> finish();

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::djscc
