// SPDX-License-Identifier: GPL-3.0-or-later
#include "slepian_wolf/split_checks.h"

#include <gnuradio/djscc/core/interruption.h>
#include <gnuradio/djscc/core/random.h>

#include "ldpc/circulant.h"

#include <algorithm>

namespace gr::djscc {
namespace {

constexpr unsigned fraction_bits = 24;
constexpr std::uint64_t whole_check = std::uint64_t{1} << fraction_bits;

//! Where a round cuts, as a part of whole_check. Round 0 stands for the check's start.
std::uint64_t fraction_of(std::size_t round)
{
    std::uint64_t fraction = 0;
    for (std::uint64_t half = whole_check / 2; round > 0; round /= 2, half /= 2)
        fraction += round % 2 * half;
    return fraction;
}

std::size_t place_of(span<const std::int32_t> row, std::uint64_t fraction)
{
    return row.size() * fraction >> fraction_bits;
}

std::vector<std::int32_t>
lined_up(const ldpc_code& code, std::size_t check, cut_order order)
{
    std::vector<std::int32_t> row(code.row(check).begin(), code.row(check).end());
    const auto key = [&](std::int32_t column) {
        return std::pair(derive_seed(check / circulant_size, column / circulant_size),
                         column);
    };
    if (order == cut_order::mixed)
        std::sort(row.begin(), row.end(),
                  [&](auto a, auto b) { return key(a) < key(b); });
    return row;
}

//! For each of a check's parts, the round that cuts at its end, or 0 for the last part.
std::vector<std::size_t> ends_of(std::size_t parts)
{
    std::vector<std::pair<std::uint64_t, std::size_t>> starts;
    for (std::size_t round = 0; round < parts; ++round)
        starts.emplace_back(fraction_of(round), round);
    std::sort(starts.begin(), starts.end());
    std::vector<std::size_t> ends(parts);
    for (std::size_t i = 0; i + 1 < parts; ++i)
        ends[starts[i].second] = starts[i + 1].second;
    return ends;
}

//! Calls visit(check, round, end), as in ends_of(), for each new check in order.
template <typename Visit>
void for_each_part(std::size_t checks, std::size_t cuts, Visit visit)
{
    const std::vector<std::size_t> ends[2] = {ends_of(cuts / checks + 1),
                                              ends_of(cuts / checks + 2)};
    for (std::size_t part = 0; part < checks + cuts; ++part) {
        const std::size_t check = part % checks;
        visit(check, part / checks, ends[check < cuts % checks ? 1 : 0][part / checks]);
    }
}

} // namespace

bit_vector cut_sums(const ldpc_code& code,
                    span<const bit> word,
                    std::size_t first,
                    std::size_t end,
                    cut_order order)
{
    const std::size_t checks = code.checks();
    bit_vector sums(end - first);
    bit_vector running;
    for (std::size_t start = first; start < std::min(end, first + checks); ++start) {
        interruption_point(start);
        const auto row = lined_up(code, start % checks, order);
        running.resize(row.size() + 1);
        for (std::size_t k = 0; k < row.size(); ++k)
            running[k + 1] = running[k] ^ (word[row[k]] & 1);
        for (std::size_t cut = start; cut < end; cut += checks)
            sums[cut - first] = running[place_of(row, fraction_of(cut / checks + 1))];
    }
    return sums;
}

sparse_rows split_checks(const ldpc_code& code, std::size_t cuts, cut_order order)
{
    sparse_rows whole;
    for (std::size_t check = 0; check < code.checks(); ++check)
        whole.push_back(lined_up(code, check, order));
    sparse_rows rows;
    for_each_part(code.checks(), cuts, [&](auto check, auto round, auto end) {
        interruption_point(rows.size());
        const auto& row = whole[check];
        rows.emplace_back(row.begin() + place_of(row, fraction_of(round)),
                          row.begin() +
                              place_of(row, end > 0 ? fraction_of(end) : whole_check));
    });
    return rows;
}

bit_vector split_syndrome(span<const bit> syndrome, span<const bit> sums)
{
    const std::size_t checks = syndrome.size();
    bit_vector result;
    for_each_part(checks, sums.size(), [&](auto check, auto round, auto end) {
        const auto sum_at = [&](std::size_t r) { return sums[(r - 1) * checks + check]; };
        result.push_back((round > 0 ? sum_at(round) : 0) ^
                         (end > 0 ? sum_at(end) : syndrome[check]));
    });
    return result;
}

} // namespace gr::djscc
