// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Matrices with the structure of the standards' and random shifts, for tests and
// benchmarks.

#include <gnuradio/djscc/core/random.h>
#include <gnuradio/djscc/ldpc/ldpc_code.h>

#include <algorithm>
#include <numeric>

namespace gr::djscc::testing {

//! Deals rows at random, but all equally often.
class row_dealer
{
public:
    row_dealer(std::size_t rows, std::uint64_t seed) : random(seed), d_rows(rows) {}

    std::int32_t deal()
    {
        if (d_deck.empty()) {
            d_deck.resize(d_rows);
            std::iota(d_deck.begin(), d_deck.end(), 0);
            random.shuffle(d_deck);
        }
        const std::int32_t row = d_deck.back();
        d_deck.pop_back();
        return row;
    }

    random_generator random;

private:
    std::size_t d_rows;
    std::vector<std::int32_t> d_deck;
};

//! Like Wi-Fi and WiMAX: columns of blocks with these degrees, then a double diagonal.
inline ldpc_code
wifi_like(std::int32_t size, std::size_t rows, const std::vector<int>& degrees)
{
    row_dealer dealer(rows, 1);
    const std::size_t parity = degrees.size();
    sparse_rows shifts(rows, std::vector<std::int32_t>(parity + rows, -1));
    for (std::size_t column = 0; column < parity; ++column)
        for (int ones = 0; ones < degrees[column];)
            if (std::int32_t& shift = shifts[dealer.deal()][column]; shift < 0) {
                shift = dealer.random.below(size);
                ++ones;
            }
    shifts[0][parity] = shifts[rows - 1][parity] = 1;
    shifts[rows / 2][parity] = 0;
    for (std::size_t row = 1; row < rows; ++row)
        shifts[row - 1][parity + row] = shifts[row][parity + row] = 0;
    return ldpc_code::from_shifts(shifts, size);
}

//! Like DVB-S2, in its order: groups of `size` columns with these degrees, whose ones
//! move on by `step` rows from column to column, then an accumulator.
inline ldpc_code
dvb_like(std::int32_t size, std::int32_t step, const std::vector<int>& degrees)
{
    row_dealer dealer(step, 1);
    const std::int32_t checks = size * step;
    sparse_rows rows(checks);
    std::int32_t column = 0;
    for (const std::size_t degree : degrees) {
        std::vector<std::int32_t> firsts;
        while (firsts.size() < degree) {
            const std::int32_t layer = dealer.deal();
            const std::int32_t first = layer + step * dealer.random.below(size);
            if (std::count(firsts.begin(), firsts.end(), first) == 0)
                firsts.push_back(first);
        }
        for (std::int32_t i = 0; i < size; ++i, ++column)
            for (const std::int32_t first : firsts)
                rows[(first + i * step) % checks].push_back(column);
    }
    for (std::int32_t check = 0; check < checks; ++check) {
        if (check > 0)
            rows[check].push_back(column + check - 1);
        rows[check].push_back(column + check);
    }
    return {column + checks, rows};
}

} // namespace gr::djscc::testing
