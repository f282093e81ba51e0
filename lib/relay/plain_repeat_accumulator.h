// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What matched_graph and repeat_accumulator compute, written plainly: read this first.
// The tests hold the encoder and the kernels to it.

#include "relay/matched_graph.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc::plain {

//! An edge in one lane. Either index may lie past the end of its frame.
struct chain_step {
    std::size_t bit;
    std::size_t symbol; //!< the one that shows the sum after this step
};

inline std::vector<chain_step> chain_of(const matched_graph& graph)
{
    std::vector<chain_step> chain;
    std::size_t check = 0;
    std::size_t symbol = 0;
    for (std::size_t lane = 0; lane < graph.lanes; ++lane)
        for (const matched_graph::edge& edge : graph.edges) {
            const bool sent =
                edge.ends_check &&
                !std::binary_search(graph.unsent.begin(), graph.unsent.end(), check++);
            chain.push_back(
                {(lane + edge.rotation) % graph.lanes * graph.units + edge.unit,
                 sent ? symbol++ : SIZE_MAX});
        }
    return chain;
}

inline bit_vector repeat_and_accumulate(const matched_graph& graph,
                                        const bit_vector& bits)
{
    bit_vector symbols;
    bit sum = 0;
    for (const chain_step& step : chain_of(graph)) {
        sum ^= step.bit < bits.size() ? bits[step.bit] : 0;
        if (step.symbol != SIZE_MAX)
            symbols.push_back(sum);
    }
    return symbols;
}

//! The LLR of the sum of two bits.
inline double llr_of_sum(double a, double b)
{
    constexpr double sure = 1 - 1e-15;
    return -2 * std::atanh(std::clamp(std::tanh(a / 2) * std::tanh(b / 2), -sure, sure));
}

//! The bits' posterior LLRs after some passes of forward-backward along the chain.
inline std::vector<double> decode_repeat_accumulator(const matched_graph& graph,
                                                     const std::vector<float>& llrs,
                                                     const std::vector<float>& priors,
                                                     int passes)
{
    constexpr double known_zero = -100;
    const std::vector<chain_step> chain = chain_of(graph);
    const auto heard = [&](std::size_t t) {
        return chain[t].symbol < llrs.size() ? llrs[chain[t].symbol] : 0;
    };
    std::vector<double> sums(priors.begin(), priors.end());
    sums.resize(graph.lanes * graph.units, known_zero);
    std::vector<double> messages(chain.size());
    std::vector<double> inputs(chain.size());
    std::vector<double> before(chain.size() + 1, known_zero);
    for (int pass = 0; pass < passes; ++pass) {
        for (std::size_t t = 0; t < chain.size(); ++t) {
            inputs[t] = sums[chain[t].bit] - messages[t];
            before[t + 1] = llr_of_sum(before[t], inputs[t]) + heard(t);
        }
        double after = 0;
        for (std::size_t t = chain.size(); t-- > 0;) {
            after += heard(t);
            const double message = llr_of_sum(before[t], after);
            sums[chain[t].bit] += message - messages[t];
            messages[t] = message;
            after = llr_of_sum(after, inputs[t]);
        }
    }
    sums.resize(priors.size());
    return sums;
}

} // namespace gr::djscc::plain
