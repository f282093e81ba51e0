// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The degree distributions of our own codes, found by simulation. They are part of the
// air format and of the format of coded files.

#include "ldpc/construction.h"

namespace gr::djscc {

//! The degrees for information columns that work best beside one column of degree 2 for
//! each check, on a binary symmetric channel.
degree_shares tuned_degrees(std::size_t bits, std::size_t checks);

//! The degrees and costs (see edge_grower) of one source's information columns.
struct sw_profile {
    degree_shares unsent;
    degree_shares sent;
    int unsent_cost;
    int sent_cost; //!< and of the parity
};

//! `flip` is the link's. A `steep` correlation tells much more once most bits are known.
sw_profile tuned_profile(std::size_t unsent,
                         std::size_t sent,
                         std::size_t checks,
                         double flip,
                         bool steep,
                         bool low_floor);

} // namespace gr::djscc
