// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The parts of a relay_scheme that only the codecs see.

#include <gnuradio/djscc/core/bits.h>
#include <gnuradio/djscc/relay/relay_scheme.h>

#include "relay/matched_graph.h"
#include "trellis/window_permutation.h"

#include <array>
#include <mutex>

namespace gr::djscc {

//! Link 0 is the source's, and link 1 + i that of relay i. Each part is drawn when it is
//! first asked for, by any thread.
class relay_scheme::link_parts
{
public:
    link_parts(relay_settings settings, std::size_t information_bits)
        : d_settings(std::move(settings)), d_bits(information_bits)
    {
    }

    //! Ps or Pr of the published code.
    const window_permutation& inner(std::size_t link) const;

    //! P0 of a relay's link. For a matched code it changes nothing.
    const window_permutation& cross(std::size_t link) const;

    const matched_graph& graph(std::size_t link) const;

private:
    template <typename Part>
    using for_each_link = std::array<std::optional<Part>, 1 + max_relays>;

    template <typename Part, typename Draw>
    const Part& once(std::optional<Part>& part, Draw draw) const;

    window_permutation
    permutation(const char* name, std::size_t link, std::size_t bits_per_step) const;

    const relay_settings d_settings;
    const std::size_t d_bits;
    mutable std::mutex d_mutex;
    mutable for_each_link<window_permutation> d_inner;
    mutable for_each_link<window_permutation> d_cross;
    mutable for_each_link<matched_graph> d_graphs;
};

//! Throws unless there is such a relay.
std::size_t link_of_relay(int index);

//! The bits that follow a frame in a scheme with a CRC, highest first.
inline std::array<bit, relay_scheme::crc_bits> crc_of(span<const bit> frame)
{
    const std::uint32_t crc = crc32_of_bits(frame);
    std::array<bit, relay_scheme::crc_bits> bits{};
    for (std::size_t i = 0; i < bits.size(); ++i)
        bits[i] = (crc >> (bits.size() - 1 - i)) & 1;
    return bits;
}

} // namespace gr::djscc
