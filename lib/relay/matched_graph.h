// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The graph of a matched_code on one link. It is part of the air format, and is drawn
// with integers alone.
//
// A long frame's graph is cyclic over the 64 windows of window_frame.h, so a row of bits
// or of edges is handled as one. A short frame has too few rows for that, and its graph
// has one lane. Either way bit t is in lane t / units and *unit* t % units, and the
// accumulator runs through all edges of lane 0, then of lane 1, and so on.

#include <gnuradio/djscc/core/span.h>
#include <gnuradio/djscc/relay/matched_code.h>

namespace gr::djscc {

struct matched_graph {
    //! In lane l it joins the accumulator to the bit of `unit` in lane l + rotation.
    struct edge {
        std::uint32_t unit;
        std::uint8_t rotation;
        bool ends_check; //!< whether the sum after it is a symbol
    };

    //! Link 0 is the source's, and the others are the relays'.
    matched_graph(const matched_code& code,
                  std::size_t bits,
                  std::size_t link,
                  std::uint64_t seed);

    //! `bits` in, twice as many symbols out. Bits that only fill the last lanes are 0.
    void encode(span<const bit> information, span<bit> coded) const;

    std::size_t bits;
    std::size_t lanes;
    std::size_t units;
    std::size_t checks; //!< in each lane
    std::vector<edge> edges;
    //! The lanes hold up to 126 symbols too many. These are left out, counted lane by
    //! lane.
    std::vector<std::size_t> unsent;
};

} // namespace gr::djscc
