// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the LDPC benchmarks share: the matrices, and frames that no decoder finishes
// early.

#include <gnuradio/djscc/ldpc/ldpc_code.h>

#include "bench/comparison.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::djscc::bench {

constexpr int ldpc_iterations = 20;

//! A (3, 6) matrix of 8,000 bits without structure, like MacKay's.
const ldpc_code& unstructured_code();

//! ldpc_code::make(16384, 8192).
const ldpc_code& own_code();

//! The structure of Wi-Fi's matrix of 648 bits and rate 5/6, with random shifts.
const ldpc_code& wifi_code();

using code_source = const ldpc_code& (*)();

//! LLRs of the zero word at 1.5 dB below the capacity of a code of rate 1/2.
std::vector<float> hopeless_llrs(std::size_t count);

//! Times `decode`, which runs ldpc_iterations on `frames` frames.
template <typename Decode>
void time_ldpc(benchmark::State& state,
               const ldpc_code& code,
               std::size_t frames,
               Decode decode)
{
    for ([[maybe_unused]] auto turn : state)
        if (decode() != ldpc_iterations) {
            state.SkipWithError("the decoder stopped early");
            return;
        }
    count_work(state, 1.0 * code.edges() * ldpc_iterations * frames,
               "edge and iteration");
}

//! DVB-S2's matrix of 64,800 bits and rate 1/2 if the build has xdsopl/LDPC and so its
//! table, and else one of the same structure.
const ldpc_code& dvb_code();

//! The race on that matrix: whole decodes of the same frames at the same Es/N0.
constexpr int race_iterations = 50;
constexpr std::size_t race_frames = 128;
constexpr double race_snrs_db[] = {-2.25, -2.1, -2.0, -1.8, -1.5, -1.0};

struct race_frame {
    bit_vector word;
    std::vector<float> llrs;
};

//! Valid until the next call.
const std::vector<race_frame>& race_at(double snr_db);

//! Counts the information bits of all frames, and says how many frames had a wrong one.
void finish_race(benchmark::State& state, std::size_t failed);

using racer = std::function<void(benchmark::State&, const std::vector<race_frame>&)>;

//! Adds a benchmark at each Es/N0, and for a peer the comparisons. Define one at
//! namespace scope.
struct race_entry {
    race_entry(const std::string& name, const racer& run);
};

//! An LLR times `scale` as the peers take it: positive for 0, and at most `limit`.
inline int peer_level(float llr, float scale, float limit)
{
    return std::lround(std::clamp(-llr * scale, -limit, limit));
}

} // namespace gr::djscc::bench
