// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/parity_solver.h"

#include <gnuradio/djscc/core/random.h>

#include "core/checks.h"
#include "core/work_meter.h"

#include <algorithm>
#include <queue>

namespace gr::djscc {
namespace {

struct pivot {
    std::int32_t check;
    std::int32_t column;
};

//! Takes, again and again, the column that the fewest remaining checks hold. One of them
//! solves it, after all that remain, and the others join the gap.
std::vector<pivot> peel_pivots(const ldpc_code& code, std::int32_t first_parity)
{
    const sparse_rows checks_of = code.columns();
    std::vector<std::int32_t> remaining(code.bits());
    std::priority_queue<std::pair<std::int32_t, std::int32_t>> queue;
    const auto offer = [&](std::int32_t column) {
        if (column >= first_parity && remaining[column] > 0)
            queue.emplace(-remaining[column], column);
    };
    for (std::size_t column = 0; column < code.bits(); ++column) {
        interruption_point(column);
        remaining[column] = checks_of[column].size();
        offer(column);
    }

    std::vector<pivot> pivots;
    std::vector<bool> used(code.checks());
    work_meter work;
    while (!queue.empty()) {
        work.add(32);
        const auto [key, column] = queue.top();
        queue.pop();
        if (remaining[column] != -key)
            continue;
        for (const std::int32_t check : checks_of[column]) {
            if (used[check])
                continue;
            used[check] = true;
            work.add(code.row(check).size());
            if (remaining[column] == 1)
                pivots.push_back({check, column});
            for (const std::int32_t other : code.row(check)) {
                --remaining[other];
                offer(other);
            }
        }
    }
    std::reverse(pivots.begin(), pivots.end());
    return pivots;
}

} // namespace

parity_solver::parity_solver(const ldpc_code& code, std::size_t first_parity)
{
    std::vector<bool> solves(code.checks());
    for (const auto [check, column] : peel_pivots(code, first_parity)) {
        interruption_point(d_pivots.size());
        solves[check] = true;
        d_pivots.push_back(column);
        for (const std::int32_t term : code.row(check))
            if (term != column)
                d_terms.push_back(term);
        d_term_ends.push_back(d_terms.size());
    }
    for (std::size_t check = 0; check < code.checks(); ++check)
        if (!solves[check] && !code.row(check).empty())
            d_gap_rows.emplace_back(code.row(check).begin(), code.row(check).end());
}

parity_solver parity_solver::of(const ldpc_code& code)
{
    // The standards that puncture have larger gaps, and their information comes first
    // too.
    const std::size_t cheap_gap = code.punctured().empty() ? 512 : 4096;
    if (auto usual = for_last_columns(code, cheap_gap))
        return std::move(*usual);
    parity_solver solver(code, 0);
    if (solver.d_gap_rows.size() > max_gap)
        throw std::invalid_argument(
            concat("encoding with this matrix needs a dense system of ",
                   solver.d_gap_rows.size(), " checks; the limit is ", max_gap));
    solver.solve_gap(code.bits(), 0);
    return solver;
}

std::optional<parity_solver> parity_solver::for_last_columns(const ldpc_code& code,
                                                             std::size_t gap_limit)
{
    if (code.checks() > code.bits())
        return std::nullopt;
    const std::size_t first_parity = code.bits() - code.checks();
    parity_solver solver(code, first_parity);
    if (solver.d_gap_rows.size() > gap_limit)
        return std::nullopt;
    solver.solve_gap(code.bits(), first_parity);
    if (solver.rank() < code.checks())
        return std::nullopt;
    return solver;
}

template <typename Word>
void parity_solver::substitute(Word* word) const
{
    std::uint32_t start = 0;
    for (std::size_t i = 0; i < d_pivots.size(); start = d_term_ends[i++])
        word[d_pivots[i]] =
            parity_of({d_terms.data() + start, d_term_ends[i] - start}, word);
}

void parity_solver::solve_gap(std::size_t bits, std::size_t first_parity)
{
    std::vector<bool> is_parity(bits);
    for (const std::int32_t column : d_pivots)
        is_parity[column] = true;

    // Neighbouring columns of a structured code often add no rank; a mixed order does.
    std::vector<std::int32_t> candidates;
    for (std::size_t column = first_parity; column < bits; ++column)
        if (!is_parity[column])
            candidates.push_back(column);
    random_generator(0).shuffle(candidates);
    for (span<const std::int32_t> left = candidates;
         !left.empty() && d_moves.size() < d_gap_rows.size();) {
        const std::size_t count = std::min<std::size_t>(64, left.size());
        try_gap_columns(left.first(count), bits);
        left = left.subspan(count);
    }

    for (const std::int32_t column : d_gap_columns)
        is_parity[column] = true;
    for (std::size_t column = 0; column < bits; ++column)
        if (!is_parity[column])
            d_free_columns.push_back(column);
}

void parity_solver::try_gap_columns(span<const std::int32_t> candidates, std::size_t bits)
{
    // Bit i of each word belongs to the code word that has only candidate i set.
    std::vector<std::uint64_t> words(bits);
    for (std::size_t i = 0; i < candidates.size(); ++i)
        words[candidates[i]] = std::uint64_t{1} << i;
    substitute(words.data());
    const std::size_t gap = d_gap_rows.size();
    std::vector<std::uint64_t> sums(gap);
    for (std::size_t row = 0; row < gap; ++row)
        sums[row] = parity_of(d_gap_rows[row], words.data());

    for (std::size_t i = 0; i < candidates.size(); ++i) {
        interruption_point();
        bit_row change(gap);
        bit_row flips(gap);
        for (std::size_t row = 0; row < gap; ++row)
            change[row] = ((sums[row] >> i) & 1) != 0;
        reduce(change, flips);
        if (change.none())
            continue;
        flips.set(d_gap_columns.size());
        d_gap_columns.push_back(candidates[i]);
        const std::size_t lead = change.find_first();
        d_moves.push_back({lead, std::move(change), std::move(flips)});
    }
}

void parity_solver::reduce(bit_row& change, bit_row& flips) const
{
    for (const gap_move& move : d_moves)
        if (change[move.lead]) {
            change ^= move.change;
            flips ^= move.flips;
        }
}

void parity_solver::complete(span<bit> word) const
{
    for (const std::int32_t column : d_gap_columns)
        word[column] = 0;
    substitute(word.data());
    if (d_gap_columns.empty())
        return;

    bit_row failed(d_gap_rows.size());
    bit_row flips(d_gap_rows.size());
    for (std::size_t row = 0; row < d_gap_rows.size(); ++row)
        failed[row] = parity_of(d_gap_rows[row], word.data()) != 0;
    reduce(failed, flips);
    for (std::size_t i = 0; i < d_gap_columns.size(); ++i)
        word[d_gap_columns[i]] = flips[i];
    substitute(word.data());
}

} // namespace gr::djscc
