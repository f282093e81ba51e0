// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// More syndrome for a code that has too little. A *cut* splits a check in two, and costs
// one bit: the sum of the check's columns before the cut. Cut t goes to check t mod m, at
// 1/2 of its length in the first round, then at 1/4, 3/4, 1/8, 5/8 and so on.

#include <gnuradio/djscc/ldpc/ldpc_code.h>

namespace gr::djscc {

//! How a check's columns are lined up for cutting. When `rising`, each round after the
//! first helps only one stretch of the word. `mixed` spreads it, and keeps circulants.
enum class cut_order { rising, mixed };

//! The sums of the cuts from `first` to before `end`.
bit_vector cut_sums(const ldpc_code& code,
                    span<const bit> word,
                    std::size_t first,
                    std::size_t end,
                    cut_order order = cut_order::rising);

//! The checks after so many cuts. Check m + t is the part that begins at cut t.
sparse_rows split_checks(const ldpc_code& code,
                         std::size_t cuts,
                         cut_order order = cut_order::rising);

//! The syndrome of split_checks(), from the code's own and the sums of the first cuts.
bit_vector split_syndrome(span<const bit> syndrome, span<const bit> sums);

} // namespace gr::djscc
