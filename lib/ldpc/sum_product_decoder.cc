// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/circulant_graph.h"
#include "ldpc/llr_conversion.h"
#include "ldpc/llr_scale.h"
#include "ldpc/rule_decoder.h"
#include "ldpc/tanner_graph.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace gr::djscc {
namespace {

//! A circulant_graph of beliefs, used like a tanner_graph.
class circulant_beliefs
{
public:
    explicit circulant_beliefs(const ldpc_code& code)
        : d_graph(*code.circulants()), d_totals(code.bits())
    {
    }

    //! A copy in the columns' order. A change to it lasts until the next iteration.
    span<float> totals()
    {
        if (std::exchange(d_is_stale, false))
            d_graph.get_totals(d_totals.data());
        return d_totals;
    }

    bool load(span<const float> llrs)
    {
        const bool any = to_beliefs(llrs, d_totals.data());
        d_graph.set_totals(d_totals.data());
        d_is_stale = false;
        return any;
    }

    void restart(span<const bit> syndrome) { d_graph.restart(syndrome); }
    bool solved() { return d_graph.solved(); }

    void iterate()
    {
        d_is_stale = true;
        d_graph.iterate();
    }

private:
    circulant_graph<float> d_graph;
    aligned_vector<float> d_totals;
    bool d_is_stale = false;
};

// A frame's load is the entropy that its LLRs claim, as a share of what the syndrome has
// left after the erasures. Good codes decode true LLRs up to a load of about 0.85.

//! LLRs of the wrong scale are given this load, which also suits any cleaner channel.
constexpr double chosen_load = 0.7;

//! From here to 1, a wrong scale costs less than min-sum's approximation does.
constexpr double least_harmless_load = 0.45;

//! Decodes one frame: as it is, and again at another scale if its own is not credible.
template <typename Graph>
class frame_decoder
{
public:
    frame_decoder(Graph& graph, span<const float> llrs, span<const bit> syndrome)
        : d_graph(graph), d_llrs(llrs), d_syndrome(syndrome),
          d_rate(std::min(1.0, static_cast<double>(syndrome.size()) / llrs.size()))
    {
    }

    ldpc_outcome decode(int limit)
    {
        if (!start(d_llrs))
            return d_outcome;
        const int early = std::min(iterations_before_review, (limit + 2) / 3);
        if (run(early) || early == limit)
            return d_outcome;
        if (const auto scale = better_scale(64 + d_llrs.size() / 32, false))
            retry(*scale, limit - early);
        else if (!run(limit - early))
            if (const auto last_resort = better_scale(full_census, true))
                retry(*last_resort, limit);
        return d_outcome;
    }

private:
    bool start(span<const float> llrs)
    {
        if (!d_graph.load(llrs))
            return false;
        d_graph.restart(d_syndrome);
        d_outcome.ok = d_graph.solved();
        return true;
    }

    bool run(int iterations) { return run_until_solved(d_graph, iterations, d_outcome); }

    //! Judges by `most` LLRs. With `failed`, the frame as it is has nothing left to lose.
    std::optional<double> better_scale(std::size_t most, bool failed) const
    {
        const llr_census census(d_llrs, most);
        const double room = d_rate - census.erased();
        const double claimed = census.entropy();
        if (claimed >= least_harmless_load * room && claimed <= room)
            return std::nullopt;
        if (claimed > room)
            return scale_of_hopeless(failed);
        const span<float> totals = d_graph.totals();
        const double evidence = evidence_for(
            census.scale_for(chosen_load * room), d_llrs,
            [&](std::size_t i) { return totals[i]; }, failed ? 16 * most : most);
        if (evidence < (failed ? 1 : clear_evidence))
            return std::nullopt;
        const llr_census all(d_llrs, full_census);
        return all.scale_for(chosen_load * std::max(d_rate - all.erased(), room / 2));
    }

    //! For LLRs that could not be decoded if they were true.
    std::optional<double> scale_of_hopeless(bool failed) const
    {
        const llr_census census(d_llrs, full_census);
        const double room = d_rate - census.erased();
        const double luck = 1.5 / std::sqrt(std::min(d_llrs.size(), full_census));
        // Small frames that are all but erased lie within their luck.
        const double margin = failed ? std::min(luck, (1 - d_rate) / 2) : luck;
        if (room <= 0 || census.entropy() <= room + margin)
            return std::nullopt;
        return census.scale_for(chosen_load * room);
    }

    //! If LLRs that were raised fail too, they may be true, so their own result stands.
    void retry(double scale, int iterations)
    {
        const span<float> totals = d_graph.totals();
        const std::vector<float> own_result(totals.begin(), totals.end());
        std::vector<float> llrs;
        rescale(d_llrs, scale, llrs);
        if (!(start(llrs) && run(iterations)) && scale > 1)
            std::copy(own_result.begin(), own_result.end(), d_graph.totals().begin());
    }

    Graph& d_graph;
    const span<const float> d_llrs;
    const span<const bit> d_syndrome;
    const double d_rate;
    ldpc_outcome d_outcome;
};

template <typename Graph>
class sum_product_decoder : public rule_decoder
{
public:
    explicit sum_product_decoder(const ldpc_code& code)
        : rule_decoder(code), d_graph(code)
    {
    }

    ldpc_outcome decode(span<const float> llrs,
                        span<const bit> syndrome,
                        int iterations,
                        span<bit> bits) override
    {
        const ldpc_outcome outcome =
            frame_decoder(d_graph, llrs, syndrome).decode(iterations);
        const span<float> totals = d_graph.totals();
        std::transform(totals.begin(), totals.end(), bits.begin(),
                       [](float total) { return total < 0; });
        return outcome;
    }

    void posterior(span<float> llrs) override
    {
        const span<float> totals = d_graph.totals();
        std::transform(totals.begin(), totals.end(), llrs.begin(),
                       [](float total) { return total * (1 / belief_per_llr); });
    }

private:
    Graph d_graph;
};

} // namespace

std::unique_ptr<rule_decoder> make_sum_product_decoder(const ldpc_code& code)
{
    if (code.circulants() != nullptr)
        return std::make_unique<sum_product_decoder<circulant_beliefs>>(code);
    return std::make_unique<sum_product_decoder<tanner_graph>>(code);
}

} // namespace gr::djscc
