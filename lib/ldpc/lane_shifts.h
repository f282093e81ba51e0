// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ldpc/circulant.h"

#include <cstdint>

namespace gr::djscc {

//! For each shift of a 16 x 16 block, where its places take their items from, in vectors
//! of `Width` lanes.
template <typename Index, unsigned Width>
struct lane_shifts {
    alignas(64) Index lanes[circulant_size + 1][circulant_size]{};
    std::uint32_t vectors[circulant_size][circulant_size]{};

    constexpr lane_shifts()
    {
        for (unsigned shift = 0; shift <= circulant_size; ++shift)
            for (unsigned place = 0; place < circulant_size; ++place) {
                const unsigned from = shifted_place(place, shift);
                lanes[shift][place] = from % Width;
                vectors[shift % circulant_size][place] = from - from % Width;
            }
    }
};

} // namespace gr::djscc
