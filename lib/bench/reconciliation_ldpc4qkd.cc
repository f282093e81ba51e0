// SPDX-License-Identifier: GPL-3.0-or-later
// LDPC4QKD on its own codes, if the build was given DJSCC_LDPC4QKD. It is told the flip
// probability, and has a syndrome that is long enough at once.

#include <gnuradio/djscc/core/bits.h>

#include "bench/reconciliation.h"

#ifdef DJSCC_LDPC4QKD
#include <LDPC4QKD/encoder_advanced.hpp>
#include <LDPC4QKD/rate_adaptive_code.hpp>

namespace gr::djscc::bench {
namespace {

template <typename Encoder>
void ldpc4qkd(benchmark::State& state, const Encoder& encoder, double flip_probability)
{
    constexpr int frames = 20;
    const LDPC4QKD::RateAdaptiveCode<std::uint16_t> code(encoder.get_pos_varn(), {});
    std::vector<noisy_pair> pairs;
    for (int frame = 0; frame < frames; ++frame)
        pairs.emplace_back(code.getNCols(), flip_probability, frame);

    bit_vector syndrome;
    bit_vector decoded;
    for ([[maybe_unused]] const auto turn : state)
        for (const noisy_pair& pair : pairs) {
            code.encode_no_ra(pair.bits, syndrome);
            code.decode_at_current_rate(LDPC4QKD::llrs_bsc(pair.copy, flip_probability),
                                        syndrome, decoded);
            if (decoded != pair.bits)
                return state.SkipWithError("a key was not recovered");
        }
    state.counters["f"] =
        syndrome.size() / (code.getNCols() * binary_entropy(flip_probability));
    count_work(state, frames * code.getNCols(), "bit");
}

BENCHMARK_CAPTURE(ldpc4qkd, third, LDPC4QKD::encoder_8192x24576_71b51c1, 0.045)
    ->Name("reconciliation/ldpc4qkd/4.5");
BENCHMARK_CAPTURE(ldpc4qkd, half, LDPC4QKD::encoder_8192x16384_3fcad37, 0.08)
    ->Name("reconciliation/ldpc4qkd/8");

const comparison against_ldpc4qkd[] = {
    {"reconciliation/unknown/4.5", "reconciliation/ldpc4qkd/4.5"},
    {"reconciliation/hinted/4.5", "reconciliation/ldpc4qkd/4.5"},
    {"reconciliation/unknown/8", "reconciliation/ldpc4qkd/8"},
    {"reconciliation/hinted/8", "reconciliation/ldpc4qkd/8"}};

} // namespace
} // namespace gr::djscc::bench
#endif
