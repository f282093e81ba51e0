// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/ldpc/ldpc_code.h>

#include <tuple>

namespace gr::djscc {

//! The rows first, first + step, ... that form a row of blocks.
struct cyclic_run {
    std::uint32_t first;
    std::uint32_t step;
};

//! In a block of columns, the ones from each row i to the column (i + shift) mod size.
struct diagonal {
    std::uint32_t block;
    std::uint32_t shift;
    std::int32_t missing_row = -1; //!< a row that lacks its one

    bool operator<(const diagonal& other) const
    {
        return std::tie(block, shift) < std::tie(other.block, other.shift);
    }
};

//! A matrix as square blocks, each a sum of cyclic shifts.
struct circulant_form {
    std::uint32_t size;
    bool interleaved; //!< whether it is in DVB's order
    std::vector<cyclic_run> rows;
    std::vector<std::vector<diagonal>> diagonals; //!< of each run of rows, sorted
};

//! Smaller blocks would leave most of a vector empty.
constexpr std::uint32_t least_block_size = 8;

/*!
 * The form with the largest blocks, if there is one. Blocks are of neighbouring rows and
 * columns, or in DVB's order: with q runs of rows, every q-th row, and likewise every
 * q-th of the last columns, which are an accumulator. That lacks the one which would
 * close its ring, so a diagonal that is alone in its block may lack a one.
 */
std::optional<circulant_form> find_circulants(const ldpc_code& code);

} // namespace gr::djscc
