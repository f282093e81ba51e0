// SPDX-License-Identifier: GPL-3.0-or-later
// The decoder of xdsopl/LDPC and gr-dvbs2rx, if the build was given DJSCC_XDSOPL.

#include "bench/ldpc_cases.h"

#ifdef DJSCC_XDSOPL
// Its headers do not include what they need, so their order matters.
// clang-format off
#include <cassert>
#include <complex>
#include <limits>
#include <simd.hh>
#include <algorithms.hh>
#include <dvb_s2_tables.hh>
#include <layered_decoder.hh>
// clang-format on
#else
#include "testing/quasi_cyclic.h"
#endif

namespace gr::djscc::bench {

#ifdef DJSCC_XDSOPL

using dvb_table = LDPC<DVB_S2_TABLE_B4>;

const ldpc_code& dvb_code()
{
    static const ldpc_code code = [] {
        dvb_table table;
        const std::int32_t information = table.data_len();
        sparse_rows rows(table.code_len() - information);
        table.first_bit();
        for (std::int32_t column = 0; column < information; ++column) {
            if (column > 0)
                table.next_bit();
            for (int k = 0; k < table.bit_deg(); ++k)
                rows[table.acc_pos()[k]].push_back(column);
        }
        for (std::size_t check = 0; check < rows.size(); ++check)
            for (std::size_t back = 0; back < (check > 0 ? 2 : 1); ++back)
                rows[check].push_back(information + check - back);
        return ldpc_code(table.code_len(), rows);
    }();
    return code;
}

namespace {

#ifdef __AVX2__
constexpr std::size_t batch = 32;
#else
constexpr std::size_t batch = 16;
#endif
using lanes = SIMD<std::int8_t, batch>;

//! Its input is rounded and interleaved beforehand, and its output is left as it is.
template <typename Algorithm>
racer xdsopl_racer(float scale)
{
    return [scale](benchmark::State& state, const std::vector<race_frame>& frames) {
        dvb_table table;
        LDPCDecoder<lanes, Algorithm> decode;
        decode.init(&table);
        const std::size_t bits = table.code_len();
        std::vector<lanes> heard(frames.size() / batch * bits);
        for (std::size_t f = 0; f < frames.size(); ++f)
            for (std::size_t i = 0; i < bits; ++i)
                heard[f / batch * bits + i].v[f % batch] =
                    peer_level(frames[f].llrs[i], scale, 127);
        std::vector<lanes> found;
        for ([[maybe_unused]] auto turn : state) {
            state.PauseTiming();
            found = heard;
            state.ResumeTiming();
            for (std::size_t at = 0; at < found.size(); at += bits)
                decode(&found[at], &found[at + table.data_len()], race_iterations, batch);
        }
        std::size_t failed = 0;
        for (std::size_t f = 0; f < frames.size(); ++f) {
            bool wrong = false;
            for (int i = 0; i < table.data_len(); ++i)
                wrong |= (found[f / batch * bits + i].v[f % batch] < 0) !=
                         (frames[f].word[i] != 0);
            failed += wrong ? 1 : 0;
        }
        finish_race(state, failed);
    };
}

using update = NormalUpdate<lanes>;

// The first is its default. The numbers are the steps in an LLR.
const race_entry xdsopl_racers[] = {
    {"xdsopl_offset_2", xdsopl_racer<OffsetMinSumAlgorithm<lanes, update, 2>>(2)},
    {"xdsopl_offset_3", xdsopl_racer<OffsetMinSumAlgorithm<lanes, update, 2>>(3)},
    {"xdsopl_offset_4", xdsopl_racer<OffsetMinSumAlgorithm<lanes, update, 2>>(4)},
    {"xdsopl_plain_2", xdsopl_racer<MinSumAlgorithm<lanes, update>>(2)},
    {"xdsopl_corrected_2", xdsopl_racer<MinSumCAlgorithm<lanes, update, 2>>(2)}};

} // namespace

#else

const ldpc_code& dvb_code()
{
    static const ldpc_code code = [] {
        std::vector<int> degrees(90, 3);
        std::fill_n(degrees.begin(), 36, 8);
        return testing::dvb_like(360, 90, degrees);
    }();
    return code;
}

namespace {

void xdsopl_absent(benchmark::State& state)
{
    state.SkipWithError("configure with -DDJSCC_XDSOPL=PATH; see docs/ldpc-codes.md");
}

BENCHMARK(xdsopl_absent)->Name("ldpc/xdsopl");

} // namespace

#endif

} // namespace gr::djscc::bench
