// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/accumulator_bb.h>
#include <gnuradio/djscc/interleaver_bb.h>
#include <gnuradio/djscc/interleaver_ff.h>
#include <gnuradio/djscc/relay/source_encoder.h>
#include <gnuradio/djscc/rsc_encoder_bb.h>
#include <gnuradio/djscc/source_encoder_bb.h>

#include "blocks/core/frame_map.h"
#include "relay/stage_bits.h"

namespace gr::djscc {
namespace {

template <typename Interface, typename T>
typename Interface::sptr
make_interleaver(const char* name, const interleaver& permutation, bool inverse)
{
    return frame_map<Interface, T>::create(
        name, permutation.size(), permutation.size(),
        [used = inverse ? permutation.inverse() : permutation](auto in, auto out) {
            used.interleave(in, out);
        });
}

} // namespace

rsc_encoder_bb::sptr
rsc_encoder_bb::make(std::int64_t frame_bits, int feedback, int forward)
{
    const std::size_t length = checked_stage_bits(frame_bits);
    return frame_map<rsc_encoder_bb, bit>::encoder(
        "rsc_encoder_bb", length, 2 * length,
        [code = convolutional_code::rsc(feedback, forward)](auto in, auto out) {
            code.encode(in, out);
        });
}

interleaver_bb::sptr interleaver_bb::make(const interleaver& permutation, bool inverse)
{
    return make_interleaver<interleaver_bb, bit>("interleaver_bb", permutation, inverse);
}

interleaver_ff::sptr interleaver_ff::make(const interleaver& permutation, bool inverse)
{
    return make_interleaver<interleaver_ff, float>("interleaver_ff", permutation,
                                                   inverse);
}

accumulator_bb::sptr accumulator_bb::make(std::int64_t frame_bits, int doping)
{
    const std::size_t length = checked_stage_bits(frame_bits);
    return frame_map<accumulator_bb, bit>::encoder(
        "accumulator_bb", length, length,
        [code = accumulator(doping)](auto in, auto out) { code.encode(in, out); });
}

source_encoder_bb::sptr source_encoder_bb::make(const relay_scheme& scheme,
                                                std::optional<int> relay)
{
    return frame_map<source_encoder_bb, bit>::encoder(
        "source_encoder_bb", scheme.frame_bits(), scheme.coded_bits(),
        [encoder = source_encoder(scheme, relay)](auto in, auto out) mutable {
            encoder.encode(in, out);
        });
}

} // namespace gr::djscc
