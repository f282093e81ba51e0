// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/ldpc/syndrome_decoder.h>

#include <algorithm>
#include <cstdlib>

namespace gr::djscc {

//! Aborts unless a matrix survives a round trip, encodes, and decodes under both rules.
inline void check_accepted_matrix(const ldpc_code& code)
{
    const std::string text = code.alist();
    if (ldpc_code::parse(text).alist() != text)
        std::abort();

    bit_vector word(code.bits());
    code.encode(bit_vector(code.bits() - code.rank(), 1), word);
    const bit_vector zeros(code.checks());
    for (const ldpc_rule rule : {ldpc_rule::sum_product, ldpc_rule::min_sum}) {
        std::vector<float> llrs(word.size());
        std::transform(word.begin(), word.end(), llrs.begin(),
                       [](bit value) { return value != 0 ? 5.0F : -5.0F; });
        bit_vector found(word.size());
        syndrome_decoder decoder(code, 2, rule);
        if (!decoder.decode(llrs, zeros, found).ok || found != word)
            std::abort();
        llrs[0] = -llrs[0];
        if (!decoder.decode(llrs, zeros, found).ok)
            continue;
        bit_vector syndrome(code.checks());
        code.syndrome(found, syndrome);
        if (syndrome != zeros)
            std::abort();
    }
}

} // namespace gr::djscc
