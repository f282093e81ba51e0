// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A frame of LLRs in the decoders' own forms. Both return false if all are erasures.

#include <gnuradio/djscc/core/span.h>

#include "ldpc/level.h"

namespace gr::djscc {

//! Clamps to firmest_llr. `beliefs` is aligned.
bool to_beliefs(span<const float> llrs, float* beliefs);

//! Multiplies by `scale`, rounds, and clamps to firmest_level.
bool to_levels(span<const float> llrs, double scale, level* levels);

} // namespace gr::djscc
