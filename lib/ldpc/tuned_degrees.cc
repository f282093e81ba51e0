// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/tuned_degrees.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc {
namespace {

//! `others`, after `count` of the `columns` columns have been given degree 2.
degree_shares with_pairs(degree_shares others, double count, std::size_t columns)
{
    const double share = count / std::max<std::size_t>(columns, 1);
    for (auto& entry : others)
        entry.second *= 1 - share;
    others[2] = share;
    return others;
}

} // namespace

degree_shares tuned_degrees(std::size_t bits, std::size_t checks)
{
    if (100 * checks <= 15 * bits)
        return {{3, 0.60}, {6, 0.22}, {18, 0.18}};
    if (100 * checks <= 35 * bits)
        return {{3, 0.58}, {6, 0.23}, {20, 0.19}};
    if (100 * checks <= 60 * bits)
        return {{3, 0.61}, {8, 0.26}, {28, 0.13}};
    if (100 * checks <= 78 * bits)
        return {{3, 0.56}, {7, 0.26}, {24, 0.18}};
    return {{3, 0.45}, {8, 0.30}, {30, 0.25}};
}

// Unsent bits of degree 2 speed up the start of decoding, but their cycles are code words
// of low weight. The noisier the link, the more the accumulator's bits add to such
// cycles, and the fewer a code can afford. For a low floor most of them get degree 3,
// and fewer others a high one, or decoding would not start.
sw_profile tuned_profile(std::size_t unsent,
                         std::size_t sent,
                         std::size_t checks,
                         double flip,
                         bool steep,
                         bool low_floor)
{
    const bool clean = flip < 1e-4;
    const int sent_cost = clean ? 24 : flip < 0.003 ? 6 : 4;
    const double doubt = 2 * std::sqrt(flip * (1 - flip)); // Bhattacharyya's parameter
    const degree_shares plain{{3, 1}};
    if (steep) {
        const double pairs = std::clamp((1.37 - 2.5 * doubt) * checks, 0.0, 0.6 * unsent);
        const double kept = low_floor && !clean ? pairs / 2 : pairs;
        return {with_pairs(plain, kept, unsent), plain, 2, sent_cost};
    }

    const double pairs = std::clamp(std::min(0.95, 1 - 2.15 * doubt) * checks, 0.0,
                                    (clean ? 0.7 : 0.42) * unsent);
    degree_shares hidden;
    degree_shares known;
    if (clean) {
        hidden = with_pairs(tuned_degrees(unsent, checks), pairs, unsent);
        known = plain;
    } else if (low_floor) {
        hidden = with_pairs({{3, 0.87}, {8, 0.04}, {29, 0.09}}, pairs / 4, unsent);
        known = {{3, 0.42}, {4, 0.4}, {15, 0.18}};
    } else {
        hidden = with_pairs({{3, 0.67}, {8, 0.21}, {29, 0.12}}, pairs, unsent);
        known = {{3, 0.6}, {4, 0.22}, {15, 0.18}};
    }

    // Both kinds of column share the pairs of checks that make no 4-cycle.
    degree_shares all;
    for (const auto [degree, share] : hidden)
        all[degree] += share * unsent;
    for (const auto [degree, share] : known)
        all[degree] += share * sent;
    const int highest = highest_safe_degree(all, unsent + sent, checks + 1, checks);
    return {capped(hidden, highest), capped(known, highest), 2, sent_cost};
}

} // namespace gr::djscc
