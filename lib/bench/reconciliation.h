// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/random.h>

#include "bench/comparison.h"

namespace gr::djscc::bench {

//! Random bits, and a copy in which each is flipped with the given probability.
struct noisy_pair {
    noisy_pair(std::size_t count, double flip_probability, std::uint64_t seed)
    {
        random_generator random(seed);
        for (std::size_t i = 0; i < count; ++i) {
            bits.push_back(random.next() >> 63);
            copy.push_back(bits.back() ^ (random.chance(flip_probability) ? 1 : 0));
        }
    }

    bit_vector bits;
    bit_vector copy;
};

} // namespace gr::djscc::bench
