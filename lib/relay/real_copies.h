// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Copies that speak of the source's own symbols: both ends of amplifying and of sending
// beliefs. With s = 2 Es/N0, a symbol x of unit power arrives as 2 s x + 2 sqrt(s) n, so
// either end can tell a link's s from the mean square of its values.

#include <gnuradio/djscc/relay/relay_copy.h>

#include <algorithm>
#include <cmath>

namespace gr::djscc {

//! Writes the symbols of an amplified or soft copy, with a mean square just under 1. If
//! nothing was heard they are 0, and the report says silent.
copy_report send_real_copy(copy_kind kind, span<const float> heard, span<float> symbols);

//! Adds what a repeated, amplified or soft copy says of the source's symbols to `llrs`.
void add_real_copy(const relay_copy& copy, span<float> llrs);

//! An LLR that can be added to others: NaN is 0, and the size is limited.
inline float summable(float llr)
{
    constexpr float limit = 1e6F;
    return std::isnan(llr) ? 0 : std::clamp(llr, -limit, limit);
}

} // namespace gr::djscc
