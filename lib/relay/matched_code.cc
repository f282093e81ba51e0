// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/core/choice.h>
#include <gnuradio/djscc/relay/matched_code.h>

#include "core/checks.h"

#include <algorithm>

namespace gr::djscc {
namespace {

struct shipped_code {
    std::string name;
    matched_code code;
};

//! A burst's header names these by their place, so the list can only grow at its end.
const std::vector<shipped_code>& shipped_codes()
{
    // clang-format off
    static const std::vector<shipped_code> codes{
        {"one-link-50", {{{3, 0, 800}, {6, 0, 30}, {10, 0, 170}}, {30, 0}}},
        {"one-link-80", {{{3, 0, 780}, {4, 0, 80}, {10, 0, 120}, {30, 0, 20}}, {100, 0}}},
        {"one-link-90", {{{3, 0, 770}, {4, 0, 135}, {10, 0, 62}, {36, 0, 33}}, {160, 0}}},
        {"one-link-95", {{{3, 0, 800}, {4, 0, 125}, {10, 0, 45}, {36, 0, 30}}, {300, 0}}},
        {"two-link-50", {{{2, 1, 200}, {3, 1, 190}, {3, 3, 250}, {4, 8, 110}, {4, 16, 20}, {10, 4, 140}, {10, 12, 90}}, {140, 10}}},
        {"two-link-80", {{{2, 1, 150}, {3, 1, 320}, {3, 3, 260}, {4, 8, 130}, {10, 4, 70}, {10, 12, 50}, {16, 16, 20}}, {280, 250}}},
        {"two-link-90", {{{2, 1, 120}, {3, 1, 440}, {3, 3, 270}, {4, 8, 150}, {16, 16, 20}}, {410, 590}}},
        {"two-link-95", {{{2, 1, 100}, {3, 1, 520}, {3, 3, 260}, {4, 8, 100}, {16, 16, 20}}, {600, 750}}},
    };
    // clang-format on
    return codes;
}

} // namespace

matched_code::matched_code(std::vector<bit_class> classes,
                           std::array<int, 2> single_checks,
                           int mix)
    : d_classes(std::move(classes)), d_single_checks(single_checks),
      d_mix(checked("mix", mix, 0, mixes - 1))
{
    checked("the number of classes", d_classes.size(), 1, max_classes);
    int shares = 0;
    int relay_edges = 0;
    for (const bit_class& each : d_classes) {
        checked("a class's source_edges", each.source_edges, 2, max_edges);
        checked("a class's relay_edges", each.relay_edges, 0, max_edges);
        shares += checked("a class's share", each.share, 1, whole);
        relay_edges += each.share * each.relay_edges;
    }
    if (shares != whole)
        reject("the sum of the classes' shares", shares, concat(whole));
    if (relay_edges > 0 && relay_edges < 2 * whole)
        reject("the mean of relay_edges", 1.0 * relay_edges / whole, "0, or at least 2");
    checked("single_checks on the source's link", single_checks[0], 1, whole - 1);
    checked("single_checks on a relay's link", single_checks[1], 0,
            is_one_link() ? 0 : whole - 1);
}

matched_code matched_code::named(const std::string& name)
{
    return shipped_codes()[choice_list{"code", names()}.index_of(name)].code;
}

std::vector<std::string> matched_code::names()
{
    std::vector<std::string> all;
    for (const shipped_code& each : shipped_codes())
        all.push_back(each.name);
    return all;
}

bool matched_code::is_one_link() const
{
    return std::all_of(d_classes.begin(), d_classes.end(),
                       [](const bit_class& each) { return each.relay_edges == 0; });
}

std::optional<std::string> matched_code::name() const
{
    for (const shipped_code& each : shipped_codes())
        if (each.code == *this)
            return each.name;
    return std::nullopt;
}

} // namespace gr::djscc
