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
        {"one-link-50",
         {{{2, 0, 128}, {3, 0, 613}, {4, 0, 25}, {6, 0, 50}, {10, 0, 176}, {16, 0, 8}},
          {35, 0}, 154611}},
        {"one-link-80",
         {{{2, 0, 150}, {3, 0, 577}, {4, 0, 41}, {6, 0, 32}, {10, 0, 178}, {16, 0, 22}},
          {57, 0}, 465160}},
        {"one-link-90",
         {{{2, 0, 48}, {3, 0, 788}, {4, 0, 44}, {6, 0, 20}, {10, 0, 66}, {16, 0, 34}},
          {137, 0}, 533005}},
        {"one-link-95",
         {{{3, 0, 948}, {4, 0, 22}, {10, 0, 15}, {16, 0, 8}, {24, 0, 7}},
          {159, 0}, 151395}},
        {"two-link-50",
         {{{2, 1, 106}, {2, 3, 26}, {3, 1, 355}, {3, 2, 20}, {3, 3, 93}, {3, 6, 49},
           {4, 8, 78}, {4, 16, 36}, {6, 2, 13}, {10, 4, 106}, {10, 12, 97},
           {16, 16, 7}, {24, 6, 14}},
          {134, 48}, 606702}},
        {"two-link-80",
         {{{2, 1, 75}, {2, 3, 26}, {3, 1, 440}, {3, 2, 54}, {3, 3, 101}, {3, 6, 34},
           {4, 8, 82}, {4, 16, 32}, {6, 2, 18}, {10, 4, 26}, {10, 12, 60},
           {16, 16, 33}, {24, 6, 19}},
          {104, 68}, 543512}},
        {"two-link-90",
         {{{2, 1, 121}, {2, 3, 7}, {3, 1, 480}, {3, 2, 44}, {3, 3, 165}, {3, 6, 25},
           {4, 8, 84}, {4, 16, 21}, {6, 2, 7}, {10, 12, 14}, {16, 16, 27}, {24, 6, 5}},
          {274, 417}, 1350}},
        {"two-link-95",
         {{{2, 3, 5}, {3, 1, 748}, {3, 2, 72}, {3, 3, 39}, {3, 6, 26}, {4, 8, 8},
           {4, 16, 19}, {6, 2, 31}, {10, 4, 8}, {10, 12, 7}, {16, 16, 37}},
          {653, 576}, 508360}},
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
