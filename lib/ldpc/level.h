// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A level is the min-sum decoder's form of an LLR: ln(Pr(0) / Pr(1)) in one byte. Like a
// belief it is negative where 1 is likelier.

#include <cstdint>

namespace gr::djscc {

using level = std::int8_t;

constexpr float levels_per_llr = 4;

//! The largest message. With larger ones the totals saturate, and a frame that lingers on
//! a few wrong bits falls apart: that is an error floor.
constexpr int surest_message = 31;

//! The largest input. It is smaller, so that even one check can overrule it.
constexpr int firmest_level = 30;

//! Two sizes that are closer than this weaken each other.
constexpr int correction_reach = 12;

} // namespace gr::djscc
