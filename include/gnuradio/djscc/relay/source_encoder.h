// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/relay/relay_scheme.h>

namespace gr::djscc {

//! One link's RSC code, interleaver and doped accumulator, fused.
class DJSCC_API link_encoder
{
public:
    link_encoder(convolutional_code code, interleaver permutation, accumulator inner);

    void encode(span<const bit> information, span<bit> coded);

private:
    convolutional_code d_code;
    interleaver d_permutation;
    accumulator d_inner;
    bit_vector d_permuted;
};

//! The source's encoder: frame_bits() bits in, coded_bits() out.
class DJSCC_API source_encoder
{
public:
    //! With `relay`, it encodes as the relay of that index does. That serves a sensor,
    //! which sees its own noisy copy of the source.
    explicit source_encoder(const relay_scheme& scheme,
                            std::optional<int> relay = std::nullopt);

    const relay_scheme& scheme() const { return d_scheme; }

    void encode(span<const bit> frame, span<bit> coded);

    //! The same for information_bits() bits, which hold any CRC already.
    void encode_information(span<const bit> information, span<bit> coded);

private:
    relay_scheme d_scheme;
    std::size_t d_link;
    std::optional<link_encoder> d_published;
    bit_vector d_information;
    bit_vector d_permuted;
};

} // namespace gr::djscc
