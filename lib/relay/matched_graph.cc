// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/matched_graph.h"

#include "core/checks.h"
#include "relay/edge_placer.h"
#include "trellis/window_frame.h"

#include <numeric>

namespace gr::djscc {
namespace {

//! With fewer rows than this, whole rows cannot follow the classes' shares.
constexpr std::size_t min_cyclic_rows = 64;

//! `count` kinds, mixed as evenly as can be. Each goes to the kind that is furthest
//! behind its weight, so that weights which sum to `count` are met exactly.
std::vector<std::uint8_t> deal(const std::vector<std::int64_t>& weights,
                               std::size_t count)
{
    const auto total = std::accumulate(weights.begin(), weights.end(), std::int64_t{0});
    std::vector<std::int64_t> owed(weights.size());
    std::vector<std::uint8_t> kinds(count);
    for (std::uint8_t& kind : kinds) {
        for (std::size_t i = 0; i < owed.size(); ++i)
            owed[i] += weights[i];
        kind = std::max_element(owed.begin(), owed.end()) - owed.begin();
        owed[kind] -= total;
    }
    return kinds;
}

//! The edges of each unit. Rounding must leave no check without one.
std::vector<std::uint8_t>
degrees_of(const matched_code& code, std::size_t units, bool relay_edges)
{
    std::vector<std::int64_t> shares;
    for (const bit_class& each : code.classes())
        shares.push_back(each.share);
    std::vector<std::uint8_t> degrees = deal(shares, units);
    std::size_t edges = 0;
    for (std::uint8_t& degree : degrees) {
        const bit_class& each = code.classes()[degree];
        degree = relay_edges ? each.relay_edges : each.source_edges;
        edges += degree;
    }
    for (std::size_t unit = 0; edges < 2 * units; unit = (unit + 1) % units)
        if (degrees[unit] < 2) {
            ++degrees[unit];
            ++edges;
        }
    return degrees;
}

//! The edges of each check: one for about `share` thousandths, else at least two.
std::vector<std::size_t> check_sizes(std::int64_t checks, std::int64_t edges, int share)
{
    const std::int64_t asked =
        (checks * share + matched_code::whole - 1) / matched_code::whole;
    const std::int64_t singles =
        std::max(std::min(asked, checks - 1), 2 * checks - edges);
    const std::int64_t others = checks - singles;
    const std::int64_t size = others > 0 ? (edges - singles) / others : 0;
    const std::int64_t larger = edges - singles - size * others;
    std::vector<std::size_t> sizes;
    for (const std::uint8_t kind : deal({singles, others - larger, larger}, checks))
        sizes.push_back(kind == 0 ? 1 : size + kind - 1);
    return sizes;
}

//! The degree of the unit that each edge will join. Every degree has its share of the
//! single checks. The other edges are shuffled, since checks that differ in their mix
//! decode 0.2 dB lower than checks that are alike. Only those of degree 2, which make the
//! lightest code words, stay evenly apart.
std::vector<std::uint8_t> degrees_along(const std::vector<std::size_t>& sizes,
                                        const std::vector<std::uint8_t>& degrees,
                                        random_generator random)
{
    std::vector<std::int64_t> edges(matched_code::max_edges + 1);
    for (const std::uint8_t degree : degrees)
        edges[degree] += degree;
    const auto singles = deal(edges, std::count(sizes.begin(), sizes.end(), 1));
    for (const std::uint8_t degree : singles)
        --edges[degree];
    auto others = deal(edges, std::accumulate(edges.begin(), edges.end(), 0LL));
    const auto is_moved = [](std::uint8_t degree) { return degree != 2; };
    std::vector<std::uint8_t> moved;
    std::copy_if(others.begin(), others.end(), std::back_inserter(moved), is_moved);
    random.shuffle(moved);
    auto next = moved.begin();
    for (std::uint8_t& degree : others)
        degree = is_moved(degree) ? *next++ : degree;

    std::vector<std::uint8_t> along;
    auto single = singles.begin();
    auto other = others.begin();
    for (const std::size_t size : sizes)
        for (std::size_t i = 0; i < size; ++i)
            along.push_back(size == 1 ? *single++ : *other++);
    return along;
}

} // namespace

matched_graph::matched_graph(const matched_code& code,
                             std::size_t bits,
                             std::size_t link,
                             std::uint64_t seed)
    : bits(bits), lanes(rows_for(bits) >= min_cyclic_rows ? windows : 1),
      units((bits + lanes - 1) / lanes), checks(2 * units)
{
    const bool relay_edges = link > 0 && !code.is_one_link();
    const auto degrees = degrees_of(code, units, relay_edges);
    const auto sizes = check_sizes(static_cast<std::int64_t>(checks),
                                   std::accumulate(degrees.begin(), degrees.end(), 0LL),
                                   code.single_checks()[relay_edges ? 1 : 0]);
    for (const std::size_t size : sizes) {
        edges.resize(edges.size() + size);
        edges.back().ends_check = true;
    }
    random_generator random(derive_seed(derive_named_seed(seed, "matched code"), link));
    const random_generator mixer(derive_seed(code.mix(), relay_edges ? 1 : 0));
    place_edges(*this, degrees, degrees_along(sizes, degrees, mixer), random);

    const std::size_t surplus = lanes * checks - 2 * bits;
    for (std::size_t i = 0; i < surplus; ++i)
        unsent.push_back((2 * i + 1) * lanes * checks / (2 * surplus));
}

void matched_graph::encode(span<const bit> information, span<bit> coded) const
{
    check_length("the frame", information.size(), bits);
    check_length("the coded frame", coded.size(), 2 * bits);

    // A word holds the 64 lanes of a unit or a check.
    std::vector<std::uint64_t> words(units);
    for (std::size_t lane = 0, first = 0; first < bits; ++lane, first += units)
        for (std::size_t unit = 0, end = std::min(units, bits - first); unit < end;
             ++unit)
            words[unit] |= std::uint64_t{information[first + unit] & 1U} << lane;
    std::vector<std::uint64_t> sums(checks);
    std::uint64_t sum = 0;
    std::size_t check = 0;
    for (const edge& each : edges) {
        const std::uint64_t word = words[each.unit];
        sum ^= (word >> each.rotation) | (word << (-each.rotation & 63));
        sums[check] = sum;
        check += each.ends_check ? 1 : 0;
    }

    bit_vector symbols(lanes * checks);
    std::uint64_t carried = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        bit* out = &symbols[lane * checks];
        for (std::size_t i = 0, end = checks; i < end; ++i)
            out[i] = ((sums[i] >> lane) ^ carried) & 1;
        carried = out[checks - 1];
    }
    bit* out = coded.begin();
    const bit* from = symbols.data();
    for (const std::size_t at : unsent) {
        out = std::copy<const bit*>(from, &symbols[at], out);
        from = &symbols[at] + 1;
    }
    std::copy<const bit*>(from, symbols.data() + symbols.size(), out);
}

} // namespace gr::djscc
