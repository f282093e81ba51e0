// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/djscc/relay/relay_scheme.h>

namespace gr::djscc {

//! The source's encoder: a scheme's frame_bits() in, its coded_bits() out.
class DJSCC_API source_encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<source_encoder_bb>;

    //! See source_encoder for `relay`.
    static sptr make(const relay_scheme& scheme, std::optional<int> relay = std::nullopt);
};

} // namespace gr::djscc
