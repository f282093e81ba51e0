// SPDX-License-Identifier: GPL-3.0-or-later
#include "trellis/window_permutation.h"

#include <gnuradio/djscc/core/interruption.h>
#include <gnuradio/djscc/core/random.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::djscc {
namespace {

//! Shorter frames have too few rows to shuffle, and are permuted step by step.
constexpr std::size_t min_rows_to_shuffle = 32;

std::vector<std::int32_t> indices(std::size_t count)
{
    std::vector<std::int32_t> all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
}

//! The step that the far side's `step` comes from, if frames have `lanes` lanes.
std::size_t
origin_of(std::size_t step, const std::vector<row_address>& far_rows, std::size_t lanes)
{
    const std::size_t rows = far_rows.size();
    const row_address from = far_rows[step % rows];
    return (step / rows + from.rotation) % lanes * rows + from.row;
}

/*!
 * Draws a row and a rotation for each far row, so that the distance between any two steps
 * before the permutation plus that after it reaches a goal near the square root of the
 * length. Where no draw does, it keeps the best. The frame counts as a ring here, since
 * rotation carries a window's end to the start of the next.
 */
std::vector<row_address>
draw_spread_rows(std::int64_t rows, std::int64_t lanes, random_generator& random)
{
    constexpr int draws = 64;
    const std::int64_t steps = rows * lanes;
    const auto goal = std::min<std::int64_t>(
        {static_cast<std::int64_t>(std::sqrt(0.5 * steps)), rows / 2, 128});

    std::vector<std::int64_t> origins; // of lane 0, for each far row so far
    const auto spread_of = [&](std::int64_t origin) {
        const auto row = static_cast<std::int64_t>(origins.size());
        std::int64_t least = goal;
        const auto meet = [&](std::int64_t other, std::int64_t after) {
            const std::int64_t gap = std::abs(origin - other);
            least = std::min(least, after + std::min(gap, steps - gap));
        };
        for (std::int64_t after = 1; after < least; ++after) {
            if (after <= row)
                meet(origins[row - after], after);
            if (row + after >= rows) // a first row, one lane on
                meet((origins[row + after - rows] + rows) % steps, after);
        }
        return least;
    };

    std::vector<std::int32_t> unused = indices(rows);
    std::vector<row_address> far_rows;
    while (!unused.empty()) {
        interruption_point(unused.size());
        std::size_t best_index = 0;
        std::int64_t best_origin = 0;
        std::int64_t best_spread = -1;
        for (int draw = 0; draw < draws && best_spread < goal; ++draw) {
            const std::size_t index = random.below(unused.size());
            const std::int64_t origin = random.below(lanes) * rows + unused[index];
            if (const std::int64_t spread = spread_of(origin); spread > best_spread)
                std::tie(best_index, best_origin, best_spread) =
                    std::tuple(index, origin, spread);
        }
        origins.push_back(best_origin);
        far_rows.push_back(
            {unused[best_index], static_cast<std::int32_t>(best_origin / rows)});
        unused[best_index] = unused.back();
        unused.pop_back();
    }
    return far_rows;
}

//! The permutation of the first `size` steps. A step that would come from the padding
//! comes from where that padding would.
interleaver without_padding(const std::vector<row_address>& far_rows,
                            std::size_t lanes,
                            std::size_t size)
{
    std::vector<std::int32_t> order(size);
    for (std::size_t step = 0; step < size; ++step) {
        std::size_t origin = origin_of(step, far_rows, lanes);
        while (origin >= size)
            origin = origin_of(origin, far_rows, lanes);
        order[step] = static_cast<std::int32_t>(origin);
    }
    return interleaver(std::move(order));
}

} // namespace

window_permutation
window_permutation::spread(std::size_t size, std::size_t rows, std::uint64_t seed)
{
    random_generator random(derive_named_seed(seed, "spread interleaver"));
    if (rows < min_rows_to_shuffle)
        return {without_padding(draw_spread_rows(size, 1, random), 1, size), rows};
    const auto far_rows = draw_spread_rows(rows, windows, random);
    return {without_padding(far_rows, windows, size), far_rows};
}

window_permutation::window_permutation(const interleaver& permutation, std::size_t rows)
    : window_permutation(permutation, rows_in_order(rows))
{
}

window_permutation::window_permutation(interleaver permutation,
                                       std::vector<row_address> far_rows)
    : d_permutation(std::move(permutation)), d_far_rows(std::move(far_rows)),
      d_near_rows(d_far_rows.size())
{
    const std::size_t rows = d_far_rows.size();
    for (const auto [row, rotation] : d_far_rows)
        d_near_rows[row] = {row,
                            static_cast<std::int32_t>((windows - rotation) % windows)};

    // Swap each step to the place that the far side will read it from.
    std::vector<std::int32_t> step_at = indices(rows * windows);
    std::vector<std::int32_t> place_of = step_at;
    for (std::size_t far = 0; far < d_permutation.size(); ++far) {
        if (far % (1 << 16) == 0)
            interruption_point();
        const std::size_t wanted = origin_of(far, d_far_rows, windows);
        const std::size_t now = place_of[d_permutation.order()[far]];
        std::swap(place_of[step_at[now]], place_of[step_at[wanted]]);
        std::swap(step_at[now], step_at[wanted]);
    }

    const auto turn_of = [&](std::size_t step) {
        return d_near_rows[step % rows].rotation;
    };
    const auto cell_of = [&](std::size_t step, std::size_t turn) {
        return step % rows * row_stride + (step / rows + turn) % windows;
    };
    for (std::size_t row = 0; row < rows; ++row) {
        interruption_point(row);
        for (std::size_t lane = 0; lane < row_stride; ++lane) {
            const std::size_t cell = row * row_stride + lane;
            const std::size_t near = lane % windows * rows + row;
            if (const std::size_t place = place_of[near]; place != near) {
                d_outward.add(cell_of(step_at[near], 0), cell);
                d_back.add(cell_of(place, 0), cell);
            }
            // What the far side wrote there, in its own order of lanes.
            const std::size_t far =
                (lane + windows - turn_of(row)) % windows * rows + row;
            if (const std::size_t place = place_of[far]; place != far)
                d_inward.add(cell_of(place, turn_of(place)), cell);
        }
    }
}

void window_permutation::cell_moves::add(std::size_t from, std::size_t to)
{
    d_from.push_back(static_cast<std::uint32_t>(from));
    if (d_to.empty() || d_to.back().first + d_to.back().count != to)
        d_to.push_back({static_cast<std::uint32_t>(to), 0});
    ++d_to.back().count;
}

void window_permutation::cell_moves::apply(window_frame& frame) const
{
    thread_local std::vector<float> room;
    room.resize(std::max(room.size(), d_from.size()));
    float* carried = room.data();
    float* cells = frame.row(0);
    const std::uint32_t* from = d_from.data();
#pragma GCC unroll 8
    for (std::size_t i = 0, count = d_from.size(); i < count; ++i)
        carried[i] = cells[from[i]];
    for (const auto [first, count] : d_to) {
        if (count == 1) // as most are in a spread interleaver
            cells[first] = *carried;
        else
            std::copy_n(carried, count, cells + first);
        carried += count;
    }
}

void window_permutation::send_far(window_frame& frame) const { d_outward.apply(frame); }
void window_permutation::take_back(window_frame& frame) const { d_back.apply(frame); }
void window_permutation::send_near(window_frame& frame) const { d_inward.apply(frame); }

} // namespace gr::djscc
