// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/slepian_wolf/reconciliation.h>

#include "core/checks.h"
#include "slepian_wolf/reconciliation_codes.h"

namespace gr::djscc {

reconciliation_scheme::reconciliation_scheme(std::int64_t frame_bits,
                                             int hash_bits,
                                             std::uint64_t seed)
    : d_hash_bits(hash_bits), d_seed(seed),
      d_codes(std::make_shared<reconciliation_codes>(
          checked("frame_bits", frame_bits, min_frame_bits, max_frame_bits), seed))
{
    if (hash_bits < 32 || hash_bits > 64 || hash_bits % 8 != 0)
        reject("hash_bits", hash_bits, "32, 40, 48, 56 or 64");
}

std::size_t reconciliation_scheme::frame_bits() const { return d_codes->frame_bits(); }

} // namespace gr::djscc
