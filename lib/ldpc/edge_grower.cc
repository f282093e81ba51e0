#include "ldpc/edge_grower.h"

#include "ldpc/circulant.h"

#include <algorithm>
#include <numeric>

namespace gr::djscc {
namespace {

constexpr std::int32_t unreached = 256; //!< distances end here
constexpr std::int32_t closes_four_cycle = -1;
constexpr std::int32_t doubles_edge = -2;

constexpr std::size_t total_effort = 12000000; //!< checks explored for a whole matrix
constexpr std::size_t blocks_compared = 40;

//! Columns above this degree are safe enough if they are in no 4-cycle.
constexpr int highest_weak_degree = 6;

} // namespace

edge_grower::edge_grower(std::size_t row_blocks,
                         std::size_t column_blocks,
                         unsigned lift,
                         std::size_t searches,
                         std::uint64_t seed)
    : d_lift(lift), d_lift_bits(lift == 1 ? 0 : 4),
      d_budget(std::max<std::size_t>(16, total_effort / (searches + 1))),
      d_random(derive_named_seed(seed, "edges")), d_row_links(row_blocks),
      d_column_links(column_blocks), d_costs(column_blocks), d_marks(row_blocks * lift),
      d_by_distance(unreached)
{
}

void edge_grower::connect(std::int32_t column_block,
                          std::int32_t row_block,
                          unsigned shift)
{
    d_row_links[row_block].push_back({column_block, shift % d_lift});
    d_column_links[column_block].push_back({row_block, (d_lift - shift) % d_lift});
}

void edge_grower::add_ring(std::int32_t first_block, int cost)
{
    const auto count = static_cast<std::int32_t>(d_row_links.size());
    for (std::int32_t i = 0; i < count; ++i) {
        d_costs[first_block + i] = cost;
        connect(first_block + i, i, 0);
        if (i + 1 < count)
            connect(first_block + i, i + 1, 0);
        else if (count > 1) // index z of the last block leads on to z + 1 of the first
            connect(first_block + i, 0, d_lift - 1);
    }
}

void edge_grower::queue_sockets(std::size_t count)
{
    for (; count > 0; --count) {
        if (d_round.empty()) {
            d_round.resize(d_row_links.size());
            std::iota(d_round.begin(), d_round.end(), 0);
            d_random.shuffle(d_round);
        }
        d_sockets.push_back(d_round.back());
        d_round.pop_back();
    }
}

void edge_grower::grow(std::vector<column> columns, int cost)
{
    std::stable_sort(columns.begin(), columns.end(),
                     [](column a, column b) { return a.degree < b.degree; });
    std::size_t edges = 0;
    for (column& next : columns) {
        next.degree = std::min<std::size_t>(next.degree, d_row_links.size());
        edges += next.degree;
    }
    queue_sockets(edges - std::min(edges, d_sockets.size()));

    for (const auto [block, degree] : columns) {
        d_costs[block] = cost + 2 * (std::clamp(degree, 2, 12) - 2);
        for (int left = degree; left-- > 0;) {
            const std::int32_t check = choose_check(block);
            connect(block, check >> d_lift_bits, d_lift - check % d_lift);
            if (left > 0)
                explore(block, check, degree <= highest_weak_degree ? d_budget : 1);
        }
    }
}

std::int32_t edge_grower::merit(std::int32_t block, std::int32_t check) const
{
    const auto distance = [&](std::int32_t to) {
        return d_marks[to].column == block ? d_marks[to].distance : unreached;
    };
    if (d_marks[check].column == block && d_marks[check].adjacent)
        return closes_four_cycle;
    // A path to the check half a turn away closes a cycle with its own shifted copy.
    return std::min(distance(check), 2 * distance(check ^ (d_lift / 2)) + d_costs[block]);
}

//! The check for the next edge of the block's column 0. Takes its socket off the queue.
std::int32_t edge_grower::choose_check(std::int32_t block)
{
    const auto& links = d_column_links[block];
    const std::size_t window = std::min(blocks_compared, d_row_links.size());
    const std::size_t every_row = 2 * d_row_links.size() + window;
    std::int32_t best_merit = doubles_edge;
    std::int32_t best_check = -1;
    std::size_t best_socket = 0;
    for (std::size_t at = 0; best_merit < unreached; ++at) {
        const bool seen_enough = at >= std::min(window, d_sockets.size());
        if ((seen_enough && best_merit >= 0) || (at >= every_row && best_check >= 0))
            break;
        if (at == d_sockets.size())
            queue_sockets(1);
        const std::int32_t row_block = d_sockets[at];
        if (std::any_of(links.begin(), links.end(),
                        [&](link made) { return made.block == row_block; }))
            continue;
        const auto turn = static_cast<unsigned>(d_random.below(d_lift));
        for (unsigned z = 0; z < d_lift; ++z) {
            const std::int32_t check =
                (row_block << d_lift_bits) + ((z + turn) & (d_lift - 1));
            const std::int32_t value = merit(block, check);
            if (value > best_merit) {
                best_merit = value;
                best_check = check;
                best_socket = at;
            }
        }
    }
    d_closed_four_cycle = d_closed_four_cycle || best_merit < 0;
    d_sockets.erase(d_sockets.begin() + best_socket);
    return best_check;
}

//! Calls visit(other check, cost) for each check that shares a column with `check`.
template <typename Visit>
void edge_grower::for_each_neighbour(std::int32_t check, Visit visit) const
{
    const std::int32_t row_block = check >> d_lift_bits;
    for (const link out : d_row_links[row_block])
        for (const link back : d_column_links[out.block])
            if (back.block != row_block)
                visit((back.block << d_lift_bits) +
                          ((check + out.shift + back.shift) & (d_lift - 1)),
                      d_costs[out.block]);
}

//! Lowers the distances from the block's column 0, now that it reaches `from`.
void edge_grower::explore(std::int32_t block, std::int32_t from, std::size_t budget)
{
    std::int32_t farthest = 0;
    const auto reach = [&](std::int32_t check, std::int32_t distance) {
        mark& known = d_marks[check];
        if (known.column != block)
            known = {block, unreached, false};
        if (distance < known.distance) {
            known.distance = distance;
            d_by_distance[distance].push_back(check);
            farthest = std::max(farthest, distance);
        }
    };
    reach(from, 0);
    for (std::int32_t distance = 0; distance <= farthest; ++distance) {
        for (const std::int32_t check : d_by_distance[distance]) {
            if (budget == 0)
                break;
            if (d_marks[check].distance != distance)
                continue;
            --budget;
            for_each_neighbour(check, [&](std::int32_t other, int cost) {
                reach(other, distance + cost);
                d_marks[other].adjacent |= check == from;
            });
        }
        d_by_distance[distance].clear();
    }
}

sparse_rows edge_grower::rows() const
{
    const auto place = [&](unsigned z) {
        return d_lift == 1 ? 0 : circulant_place(z % d_lift);
    };
    sparse_rows result(d_row_links.size() * d_lift);
    for (std::size_t block = 0; block < d_row_links.size(); ++block)
        for (unsigned z = 0; z < d_lift; ++z) {
            auto& row = result[block * d_lift + place(z)];
            row.reserve(d_row_links[block].size());
            for (const link out : d_row_links[block])
                row.push_back(out.block * d_lift + place(z + out.shift));
        }
    return result;
}

} // namespace gr::djscc
