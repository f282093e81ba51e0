// SPDX-License-Identifier: GPL-3.0-or-later
// AFF3CT's LDPC decoders on the same matrices, if the build was given DJSCC_AFF3CT.

#include "bench/ldpc_cases.h"

#ifdef DJSCC_AFF3CT
#include <Module/Decoder/LDPC/BP/Flooding/SPA/Decoder_LDPC_BP_flooding_SPA.hpp>
#include <Module/Decoder/LDPC/BP/Horizontal_layered/Decoder_LDPC_BP_horizontal_layered.hpp>
#include <Module/Decoder/LDPC/BP/Horizontal_layered/Decoder_LDPC_BP_horizontal_layered_inter.hpp>
#include <Module/Decoder/LDPC/BP/Horizontal_layered/ONMS/Decoder_LDPC_BP_horizontal_layered_ONMS_inter.hpp>
#include <Tools/Code/LDPC/Update_rule/OMS/Update_rule_OMS_simd.hpp>

#include <numeric>
#endif

namespace gr::djscc::bench {
namespace {

#ifdef DJSCC_AFF3CT

//! The decoder that make(K, N, matrix, information positions) gives.
template <typename Make>
auto aff3ct_decoder(const ldpc_code& code, Make make)
{
    aff3ct::tools::Sparse_matrix matrix(code.bits(), code.checks());
    for (std::size_t check = 0; check < code.checks(); ++check)
        for (const std::int32_t column : code.row(check))
            matrix.add_connection(column, check);
    std::vector<unsigned> positions(code.bits() - code.checks());
    std::iota(positions.begin(), positions.end(), 0);
    return make(positions.size(), code.bits(), matrix, positions);
}

//! Runs it on one batch.
template <typename Level = float, typename Bit = int, typename Make>
void time_aff3ct(benchmark::State& state, const ldpc_code& code, Make make)
{
    auto decoder = aff3ct_decoder(code, make);
    const std::size_t frames = decoder.get_n_frames_per_wave();
    decoder.set_n_frames(frames);

    mipp::vector<Level> llrs;
    for (const float llr : hopeless_llrs(frames * code.bits()))
        llrs.push_back(-llr);
    mipp::vector<Bit> bits(frames * (code.bits() - code.checks()));
    time_ldpc(state, code, frames, [&] {
        decoder.decode_siho(llrs, bits);
        return ldpc_iterations; // its test for a code word is off
    });
    state.counters["frames"] = frames;
}

void aff3ct_layered_sum_product(benchmark::State& state, code_source source)
{
    time_aff3ct(
        state, source(), [](int k, int n, const auto& matrix, const auto& positions) {
            return aff3ct::module::Decoder_LDPC_BP_horizontal_layered<>(
                k, n, ldpc_iterations, matrix, positions,
                aff3ct::tools::Update_rule_SPA<>(matrix.get_cols_max_degree()), false);
        });
}

void aff3ct_flooding_sum_product(benchmark::State& state, code_source source)
{
    time_aff3ct(state, source(),
                [](int k, int n, const auto& matrix, const auto& positions) {
                    return aff3ct::module::Decoder_LDPC_BP_flooding_SPA<>(
                        k, n, ldpc_iterations, matrix, positions, false);
                });
}

void aff3ct_batched_min_sum(benchmark::State& state, code_source source)
{
    time_aff3ct(
        state, source(), [](int k, int n, const auto& matrix, const auto& positions) {
            return aff3ct::module::Decoder_LDPC_BP_horizontal_layered_ONMS_inter<>(
                k, n, ldpc_iterations, matrix, positions, 1, 0, false);
        });
}

using offset_rule = aff3ct::tools::Update_rule_OMS_simd<std::int8_t>;

//! Its fastest decoder refuses 8 bits, so this is its general one.
using decoder_in_8_bits = aff3ct::module::
    Decoder_LDPC_BP_horizontal_layered_inter<std::int8_t, std::int8_t, offset_rule>;

void aff3ct_batch_in_8_bits(benchmark::State& state, code_source source)
{
    time_aff3ct<std::int8_t, std::int8_t>(
        state, source(), [](int k, int n, const auto& matrix, const auto& positions) {
            return decoder_in_8_bits(k, n, ldpc_iterations, matrix, positions,
                                     offset_rule(1), false);
        });
}

BENCHMARK_CAPTURE(aff3ct_batch_in_8_bits, , own_code)
    ->Name("ldpc/edge/own_code/aff3ct_8_bits");
BENCHMARK_CAPTURE(aff3ct_batch_in_8_bits, , unstructured_code)
    ->Name("ldpc/edge/unstructured/aff3ct_8_bits");
BENCHMARK_CAPTURE(aff3ct_batch_in_8_bits, , wifi_code)
    ->Name("ldpc/edge/like_wifi_648/aff3ct_8_bits");
BENCHMARK_CAPTURE(aff3ct_batch_in_8_bits, , dvb_code)
    ->Name("ldpc/edge/dvb_64800/aff3ct_8_bits");
BENCHMARK_CAPTURE(aff3ct_layered_sum_product, , unstructured_code)
    ->Name("ldpc/unstructured/aff3ct_layered_sum_product");
BENCHMARK_CAPTURE(aff3ct_flooding_sum_product, , unstructured_code)
    ->Name("ldpc/unstructured/aff3ct_flooding_sum_product");
BENCHMARK_CAPTURE(aff3ct_batched_min_sum, , unstructured_code)
    ->Name("ldpc/unstructured/aff3ct_batched_min_sum");
BENCHMARK_CAPTURE(aff3ct_batched_min_sum, , own_code)
    ->Name("ldpc/own_code/aff3ct_batched_min_sum");

//! Its input is rounded beforehand, to `Level`s of `scale` steps in an LLR.
template <typename Level, typename Make>
racer aff3ct_racer(float scale, float limit, Make make)
{
    return [=](benchmark::State& state, const std::vector<race_frame>& frames) {
        auto decoder = aff3ct_decoder(dvb_code(), make);
        const std::size_t batch = decoder.get_n_frames_per_wave();
        const std::size_t k = decoder.get_K();
        decoder.set_n_frames(batch);
        std::vector<mipp::vector<Level>> heard(frames.size() / batch);
        std::vector<mipp::vector<Level>> found(heard.size(),
                                               mipp::vector<Level>(batch * k));
        for (std::size_t f = 0; f < frames.size(); ++f)
            for (const float llr : frames[f].llrs)
                heard[f / batch].push_back(peer_level(llr, scale, limit));
        for ([[maybe_unused]] auto turn : state)
            for (std::size_t i = 0; i < heard.size(); ++i)
                decoder.decode_siho(heard[i], found[i]);
        std::size_t failed = 0;
        for (std::size_t f = 0; f < frames.size(); ++f)
            failed += !std::equal(
                &frames[f].word[0], &frames[f].word[k], &found[f / batch][f % batch * k],
                [](bit sent, Level got) { return (sent != 0) == (got != 0); });
        finish_race(state, failed);
    };
}

racer aff3ct_8_bits(float scale, float limit, std::int8_t offset)
{
    return aff3ct_racer<std::int8_t>(
        scale, limit, [=](int k, int n, const auto& matrix, const auto& positions) {
            return decoder_in_8_bits(k, n, race_iterations, matrix, positions,
                                     offset_rule(offset));
        });
}

racer aff3ct_16_bits(float scale, float factor, std::int16_t offset)
{
    return aff3ct_racer<std::int16_t>(
        scale, 511, [=](int k, int n, const auto& matrix, const auto& positions) {
            return aff3ct::module::Decoder_LDPC_BP_horizontal_layered_ONMS_inter<
                std::int16_t, std::int16_t>(k, n, race_iterations, matrix, positions,
                                            factor, offset);
        });
}

// The best of the settings that were tried. Its 8-bit messages end at 7 on this matrix.
const race_entry aff3ct_racers[] = {
    {"aff3ct_8_bits_plain", aff3ct_8_bits(0.75, 4, 0)},
    {"aff3ct_8_bits_offset", aff3ct_8_bits(1.25, 4, 1)},
    {"aff3ct_16_bits_offset", aff3ct_16_bits(8, 1, 3)},
    {"aff3ct_16_bits_scaled", aff3ct_16_bits(8, 0.875, 0)}};

const comparison with_aff3ct[] = {
    {"ldpc/edge/own_code/min-sum", "ldpc/edge/own_code/aff3ct_8_bits"},
    {"ldpc/edge/unstructured/min-sum", "ldpc/edge/unstructured/aff3ct_8_bits"},
    {"ldpc/edge/like_wifi_648/min-sum", "ldpc/edge/like_wifi_648/aff3ct_8_bits"},
    {"ldpc/edge/dvb_64800/min-sum", "ldpc/edge/dvb_64800/aff3ct_8_bits"},
    {"ldpc/unstructured/djscc", "ldpc/unstructured/aff3ct_layered_sum_product"},
    {"ldpc/unstructured/djscc", "ldpc/unstructured/aff3ct_flooding_sum_product"},
    {"ldpc/own_code/djscc", "ldpc/own_code/aff3ct_batched_min_sum"},
    {"ldpc/own_code/djscc", "ldpc/unstructured/aff3ct_batched_min_sum"}};

#else

void aff3ct_absent(benchmark::State& state)
{
    state.SkipWithError("configure with -DDJSCC_AFF3CT=PATH; see docs/ldpc-codes.md");
}

BENCHMARK(aff3ct_absent)->Name("ldpc/aff3ct");

#endif

} // namespace
} // namespace gr::djscc::bench
