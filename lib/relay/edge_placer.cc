// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/edge_placer.h"

#include "core/work_meter.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace gr::djscc {
namespace {

// Weights count symbols. A cycle through a bit leaves all but two of its edges unpaired,
// and one through the source's next bit is likelier than two lone errors.
constexpr int weight_of_spare_edge = 6;
constexpr int weight_of_neighbour = 4;
constexpr int heaviest = 255;

constexpr int draws = 16; //!< edges that are tried, each with every rotation

//! The search from a bit ends after this many places in all edges of a graph, and within
//! these bounds for one.
constexpr std::size_t places_in_all = 1 << 20;
constexpr std::size_t fewest_places = 100;
constexpr std::size_t most_places = 1500;

//! A *place* is an edge in one lane, numbered edge * lanes + lane.
class edge_placer
{
public:
    edge_placer(matched_graph& graph, const std::vector<std::uint8_t>& degrees)
        : d_edges(graph.edges), d_degrees(degrees), d_lanes(graph.lanes),
          d_shift(graph.lanes > 1 ? 6 : 0),
          d_budget(
              std::clamp(places_in_all / d_edges.size(), fewest_places, most_places)),
          d_first(degrees.size() + 1), d_placed(degrees.size()),
          d_edges_of_units(d_edges.size()), d_taken(d_edges.size()),
          d_weights(d_edges.size() * d_lanes, heaviest), d_queues(heaviest)
    {
        for (std::size_t unit = 0; unit < degrees.size(); ++unit)
            d_first[unit + 1] = d_first[unit] + degrees[unit];
    }

    //! Joins `unit` to one of the `free` edges, and takes that from the list.
    void
    place(std::uint32_t unit, std::vector<std::uint32_t>& free, random_generator& random)
    {
        search_from(unit);
        std::size_t best_index = 0;
        std::size_t best_lane = 0;
        int best = -1;
        for (int draw = 0; draw < draws && best < heaviest; ++draw) {
            const std::size_t index = random.below(free.size());
            const auto [lane, weight] = best_lane_of(free[index], random.below(d_lanes));
            if (weight > best)
                std::tie(best_index, best_lane, best) = std::tuple(index, lane, weight);
        }
        const std::uint32_t edge = free[best_index];
        free[best_index] = free.back();
        free.pop_back();
        d_edges[edge].unit = unit;
        d_edges[edge].rotation = wrapped(d_lanes - best_lane);
        d_taken[edge] = 1;
        d_edges_of_units[d_first[unit] + d_placed[unit]++] = edge;
    }

private:
    std::size_t wrapped(std::size_t lane) const { return lane & (d_lanes - 1); }

    int weight_through(std::size_t unit) const
    {
        return 1 + weight_of_spare_edge * std::max(0, d_degrees[unit] - 2);
    }

    void reach(std::size_t edge, std::size_t lane, int weight)
    {
        const std::size_t place = (edge << d_shift) + wrapped(lane);
        if (weight >= d_weights[place])
            return;
        if (d_weights[place] == heaviest)
            d_reached.push_back(place);
        d_weights[place] = weight;
        d_queues[weight].push_back(place);
    }

    void reach_edges_of(std::size_t unit, std::size_t lane, int weight)
    {
        for (std::size_t i = 0; i < d_placed[unit]; ++i) {
            const std::uint32_t edge = d_edges_of_units[d_first[unit] + i];
            reach(edge, lane - d_edges[edge].rotation, weight);
        }
    }

    void leave_bit(std::size_t unit, std::size_t lane, int weight)
    {
        reach_edges_of(unit, lane, weight);
        const std::size_t last = d_degrees.size() - 1;
        for (const auto& [next, next_lane] :
             {unit == 0 ? std::pair(last, lane - 1) : std::pair(unit - 1, lane),
              unit == last ? std::pair(std::size_t{0}, lane + 1)
                           : std::pair(unit + 1, lane)})
            reach_edges_of(next, next_lane,
                           weight + weight_of_neighbour + weight_through(next));
    }

    //! Dijkstra's search from the unit's bit in lane 0. The accumulator counts as a ring.
    void search_from(std::uint32_t unit)
    {
        for (const std::uint32_t place : d_reached)
            d_weights[place] = heaviest;
        d_meter.add(8 * d_reached.size());
        d_reached.clear();
        leave_bit(unit, 0, 0);
        const std::size_t last = d_edges.size() - 1;
        for (int weight = 0; weight < heaviest; ++weight) {
            std::vector<std::uint32_t>& queue = d_queues[weight];
            for (std::size_t i = 0; i < queue.size() && d_reached.size() < d_budget;
                 ++i) {
                if (d_weights[queue[i]] != weight)
                    continue;
                const std::size_t edge = queue[i] >> d_shift;
                const std::size_t lane = wrapped(queue[i]);
                const std::size_t before = edge == 0 ? last : edge - 1;
                reach(before, lane - (edge == 0), weight + d_edges[before].ends_check);
                reach(edge == last ? 0 : edge + 1, lane + (edge == last),
                      weight + d_edges[edge].ends_check);
                if (const auto& joined = d_edges[edge]; d_taken[edge])
                    leave_bit(joined.unit, lane + joined.rotation,
                              weight + weight_through(joined.unit));
            }
            queue.clear();
        }
    }

    //! The first lane from `start` on whose lightest cycle is heaviest, and its weight.
    std::pair<std::size_t, int> best_lane_of(std::size_t edge, std::size_t start) const
    {
        const std::uint8_t* direct = &d_weights[edge << d_shift];
        std::array<int, 64> weights{};
        std::array<std::uint8_t, 64> reached{};
        std::size_t count = 0;
        for (std::size_t lane = 0; lane < d_lanes; ++lane)
            if ((weights[lane] = direct[lane]) < heaviest)
                reached[count++] = lane;
        // A cycle can also use the new edge in two lanes, halfway between two that are
        // reached.
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t j = i; j < count; ++j)
                if (const std::size_t sum = reached[i] + reached[j]; sum % 2 == 0)
                    for (const std::size_t lane : {sum / 2, wrapped((sum + d_lanes) / 2)})
                        weights[lane] = std::min(weights[lane],
                                                 direct[reached[i]] + direct[reached[j]]);
        std::size_t best = start;
        for (std::size_t i = 1; i < d_lanes; ++i)
            if (weights[wrapped(start + i)] > weights[best])
                best = wrapped(start + i);
        return {best, weights[best]};
    }

    std::vector<matched_graph::edge>& d_edges;
    const std::vector<std::uint8_t>& d_degrees;
    const std::size_t d_lanes;
    const int d_shift;
    const std::size_t d_budget;
    std::vector<std::uint32_t> d_first; //!< of each unit's list in d_edges_of_units
    std::vector<std::uint8_t> d_placed;
    std::vector<std::uint32_t> d_edges_of_units;
    std::vector<std::uint8_t> d_taken;
    std::vector<std::uint8_t> d_weights; //!< of the lightest path to each place
    std::vector<std::uint32_t> d_reached;
    std::vector<std::vector<std::uint32_t>> d_queues;
    work_meter d_meter;
};

} // namespace

void place_edges(matched_graph& graph,
                 const std::vector<std::uint8_t>& degrees,
                 const std::vector<std::uint8_t>& along,
                 random_generator& random)
{
    std::vector<std::vector<std::uint32_t>> free(matched_code::max_edges + 1);
    for (std::uint32_t edge = 0; edge < along.size(); ++edge)
        free[along[edge]].push_back(edge);
    std::vector<std::uint32_t> order(degrees.size());
    std::iota(order.begin(), order.end(), 0);
    random.shuffle(order);
    std::stable_sort(order.begin(), order.end(),
                     [&](auto a, auto b) { return degrees[a] < degrees[b]; });

    edge_placer placer(graph, degrees);
    for (const std::uint32_t unit : order)
        for (int i = 0; i < degrees[unit]; ++i)
            placer.place(unit, free[degrees[unit]], random);
}

} // namespace gr::djscc
