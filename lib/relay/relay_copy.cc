// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/relay/relay_copy.h>

#include "core/checks.h"
#include "relay/scheme_parts.h"

#include <algorithm>

namespace gr::djscc {
namespace {

// The header's values: 0 (nothing said) and 2 (the check failed) for parity, 1 for
// checked, 3 for repeated, 4 for silent, and then a run of levels for each real kind.
constexpr int first_level = 8;
constexpr int levels = 28;
constexpr int lowest_db = -19;

} // namespace

int copy_report::number() const
{
    constexpr int first_of[] = {0, 1, 3, 4, first_level, first_level + levels};
    const int first = first_of[static_cast<int>(kind)];
    const int level = std::clamp(heard_db, lowest_db, lowest_db + levels - 1) - lowest_db;
    return header_values * index + first + (first >= first_level ? level : 0);
}

copy_report copy_report::from_number(int number)
{
    checked("report", number, 0, header_values * relay_scheme::max_relays - 1);
    const int index = number / header_values;
    const int value = number % header_values;
    if (value >= first_level)
        return {value < first_level + levels ? copy_kind::amplified : copy_kind::soft,
                lowest_db + (value - first_level) % levels, index};
    constexpr copy_kind kinds[] = {copy_kind::parity, copy_kind::checked,
                                   copy_kind::parity, copy_kind::repeated,
                                   copy_kind::silent};
    if (value >= static_cast<int>(std::size(kinds)))
        reject("report", number, "one that a relay of this release gives");
    return {kinds[value], 0, index};
}

} // namespace gr::djscc
