// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A level is the min-sum decoder's form of an LLR: ln(Pr(0) / Pr(1)) in one byte. Like a
// belief it is negative where 1 is likelier.

#include <cstdint>

namespace gr::djscc {

using level = std::int8_t;

constexpr float levels_per_llr = 5;

//! The largest message.
constexpr int surest_message = 63;

//! The largest input. It is smaller, so that even one check can overrule it.
constexpr int firmest_level = 47;

//! Two sizes that are closer than this weaken each other.
constexpr int correction_reach = 14;

} // namespace gr::djscc
