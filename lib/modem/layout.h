#pragma once

// Which symbol of a burst is what. docs/formats/burst.md says the same in words.

#include <gnuradio/djscc/modem/burst_format.h>

#include <string_view>

namespace gr::djscc::modem {

//! The pulse is cut off this many symbols from its centre.
constexpr int pulse_reach = 8;

//! The number of coded bits in one copy of the header.
constexpr std::size_t header_code_bits = 224;

//! The BPSK symbol of a bit.
constexpr float symbol_of(bit value) { return (value & 1) != 0 ? 1.0F : -1.0F; }

struct layout {
    //! The preamble is one `segment` for each of `segment_signs`, inverted for a 0.
    std::string_view segment;
    std::string_view segment_signs;
    std::size_t header_copies;
    std::size_t bits_per_pilot;

    static const layout& of(const std::string& profile);

    std::size_t preamble_symbols() const { return segment.size() * segment_signs.size(); }
    std::size_t header_symbols() const { return header_copies * header_code_bits; }
    std::size_t payload_start() const { return preamble_symbols() + header_symbols(); }

    //! A pilot follows every bits_per_pilot bits, and the last bit.
    std::size_t pilots(std::size_t bits) const
    {
        return (bits + bits_per_pilot - 1) / bits_per_pilot;
    }
    std::size_t symbols(std::size_t bits) const
    {
        return payload_start() + bits + pilots(bits);
    }

    //! The symbol periods by which a clock that is 100 ppm off moves a burst's end.
    std::size_t clock_slack(std::size_t bits) const { return symbols(bits) / 10000 + 1; }

    std::vector<float> preamble() const;

    //! The signs that multiply the copies of the coded header.
    std::vector<float> header_scrambler() const;

    //! The symbols of the preamble and the header.
    std::vector<float> opening(const burst_header& header) const;
};

//! All that is fixed about a burst once its header is.
struct burst_plan {
    burst_plan(const layout& shape, const burst_header& header);

    //! For each symbol: its value if it carries no payload, and otherwise 0.
    std::vector<float> known;
    //! For each symbol of the payload, the sign that multiplies it. Elsewhere 0.
    std::vector<float> scrambler;
};

} // namespace gr::djscc::modem
