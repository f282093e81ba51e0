// The three ways from a pass over the source trellis to symbols.

#include "core/checks.h"
#include "vlc/source_trellis.h"

#include <algorithm>
#include <numeric>

namespace gr::djscc {

vlc_readout chosen_readout(vlc_readout readout, bool known_length)
{
    if (readout == vlc_readout::symbol_map && !known_length)
        reject("known_length", "false", "true for the read-out symbol_map");
    if (readout != vlc_readout::automatic)
        return readout;
    return known_length ? vlc_readout::symbol_map : vlc_readout::state_argmax;
}

symbol_vector source_trellis::read(vlc_readout readout, std::vector<float>& probabilities)
{
    probabilities.clear();
    switch (chosen_readout(readout, d_symbols > 0)) {
    case vlc_readout::viterbi:
        return by_viterbi();
    case vlc_readout::symbol_map:
        return by_symbol_map(probabilities);
    default:
        return by_state_argmax();
    }
}

//! The posteriors of source states from `first` on, summed over counts and registers.
void source_trellis::read_posteriors(std::size_t step,
                                     count_range counts,
                                     std::size_t first,
                                     std::vector<double>& sums)
{
    std::vector<double>& split = d_registers > 1 ? d_sums : sums;
    split.assign(sums.size() * d_registers, 0);
    d_decoder.add_posteriors(step, counts, first * d_registers, split);
    for (std::size_t i = 0; d_registers > 1 && i < sums.size(); ++i) {
        const auto registers = split.begin() + i * d_registers;
        sums[i] = std::accumulate(registers, registers + d_registers, 0.0);
    }
}

symbol_vector source_trellis::by_state_argmax()
{
    const double inner_states = 1.0 * (d_source.histories + 1) * (d_code.nodes() - 1);
    symbol_vector symbols;
    std::vector<double> ends(d_source.histories);
    for (std::size_t step = 0; step < d_inputs.llrs.size(); ++step) {
        read_posteriors(step, d_decoder.counts(step), d_source.first_end, ends);
        const double inner = 1 - std::accumulate(ends.begin(), ends.end(), 0.0);
        if ((1 - inner) * inner_states < inner)
            continue;
        const auto best = std::max_element(ends.begin(), ends.end());
        if (*best >= inner ||
            (*best * inner_states >= inner && !inner_state_exceeds(step, *best)))
            symbols.push_back(
                d_source.places[d_source.first_end + (best - ends.begin())].current);
    }
    return symbols;
}

//! Whether some pair of a history and an inner node of the code tree is likelier than
//! `level` after a step.
bool source_trellis::inner_state_exceeds(std::size_t step, double level)
{
    std::vector<double> posteriors(d_source.places.size());
    read_posteriors(step, d_decoder.counts(step), 0, posteriors);
    std::fill_n(&posteriors[d_source.first_end], d_source.histories, 0);
    std::array<double, prefix_code::max_length + 1> at_depth{};
    for (std::size_t state = 0; state < posteriors.size(); ++state) {
        // A state's posterior is shared among at most one history for each symbol.
        if (posteriors[state] > level * d_code.alphabet())
            return true;
        at_depth[d_source.places[state].depth] += posteriors[state];
    }
    for (std::size_t depth = 1; depth < at_depth.size() && depth <= step + 1; ++depth)
        if (at_depth[depth] > level && likeliest_inner_state(step + 1 - depth, depth) > level)
            return true;
    return false;
}

//! The highest posterior of a history and the first `depth` bits of a longer codeword
//! that begins at `step`.
double source_trellis::likeliest_inner_state(std::size_t step, std::size_t depth)
{
    std::vector<std::pair<std::uint64_t, double>> shares;
    const auto add = [&](std::uint64_t history, symbol next, double probability) {
        const std::string& word = d_code.codewords()[next];
        if (word.size() <= depth)
            return;
        int node = 0;
        for (std::size_t i = 0; i < depth; ++i)
            node = d_code.child(node, word[i] - '0');
        shares.emplace_back(history << 32 | node, probability);
    };
    if (step == 0) {
        std::vector<double> firsts(d_source.first_end);
        read_posteriors(0, d_decoder.counts(0), 0, firsts);
        for (std::size_t state = 0; state < firsts.size(); ++state)
            add(0, d_source.places[state].current, firsts[state]);
    } else {
        d_decoder.counting_branches(step, d_branches);
        for (const auto [index, probability] : d_branches) {
            const state_graph::branch& branch = d_decoder.graph().branches[index];
            add(place_of(branch.from).history, place_of(branch.to).current, probability);
        }
    }
    std::sort(shares.begin(), shares.end());
    double best = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
        if (i > 0 && shares[i].first == shares[i - 1].first)
            shares[i].second += shares[i - 1].second;
        best = std::max(best, shares[i].second);
    }
    return best;
}

symbol_vector source_trellis::by_viterbi()
{
    symbol_vector symbols;
    for (const std::int32_t state : d_decoder.best_path(d_inputs))
        if (place_of(state).depth == 1)
            symbols.push_back(place_of(state).current);
    return symbols;
}

symbol_vector source_trellis::by_symbol_map(std::vector<float>& probabilities)
{
    const std::size_t alphabet = d_code.alphabet();
    probabilities.assign(d_symbols * alphabet, 0);
    std::vector<double> ends(d_source.histories);
    for (std::size_t step = 0; step < d_inputs.llrs.size(); ++step) {
        const count_range counts = d_decoder.counts(step);
        for (std::int32_t count = counts.first; count <= counts.last; ++count) {
            read_posteriors(step, {count, count}, d_source.first_end, ends);
            float* row = &probabilities[(count - 1) * alphabet];
            for (std::size_t i = 0; i < ends.size(); ++i)
                row[d_source.places[d_source.first_end + i].current] +=
                    static_cast<float>(ends[i] > 1e-30 ? ends[i] : 0);
        }
    }
    symbol_vector symbols(d_symbols);
    for (std::size_t n = 0; n < d_symbols; ++n) {
        const float* row = &probabilities[n * alphabet];
        symbols[n] = std::max_element(row, row + alphabet) - row;
    }
    return symbols;
}

} // namespace gr::djscc
