// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// More syndrome for a code that has too little. A *cut* splits a check in two, and costs
// one bit: the sum of the check's columns before the cut. Cut t goes to check t mod m, at
// 1/2 of its length in the first round, then at 1/4, 3/4, 1/8, 5/8 and so on.

#include <gnuradio/djscc/ldpc/ldpc_code.h>

namespace gr::djscc {

//! The sums of the cuts from `first` to before `end`.
bit_vector
cut_sums(const ldpc_code& code, span<const bit> word, std::size_t first, std::size_t end);

//! The checks after so many cuts. Check m + t is the part that begins at cut t.
sparse_rows split_checks(const ldpc_code& code, std::size_t cuts);

//! The syndrome of split_checks(), from the code's own and the sums of the first cuts.
bit_vector split_syndrome(span<const bit> syndrome, span<const bit> sums);

} // namespace gr::djscc
