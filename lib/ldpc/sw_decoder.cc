#include <gnuradio/djscc/ldpc/sw_decoder.h>

#include "core/checks.h"
#include "ldpc/circulant.h"
#include "ldpc/correlation_stage.h"
#include "ldpc/sw_codes.h"
#include "ldpc/tanner_graph.h"

namespace gr::djscc {
namespace {

//! A source that sends no parity has nothing to check, so it is trusted only from here
//! on.
constexpr float unchecked_llr = 20;

} // namespace

class sw_decoder::state
{
public:
    state(const sw_scheme& agreed,
          const std::optional<correlation_model>& given,
          int iterations,
          bool separate)
        : scheme(agreed), d_first_model(given.value_or(agreed.model())), d_learns(!given),
          d_iterations(
              checked("iterations", iterations, 1, syndrome_decoder::max_iterations)),
          d_separate(separate), d_graphs{tanner_graph(agreed.codes().sources[0].code),
                                         tanner_graph(agreed.codes().sources[1].code)},
          d_stage(agreed.frame_bits())
    {
    }

    const correlation_model& model() const { return learned ? *learned : d_first_model; }

    sw_outcome decode(for_both<span<const float>> llrs, for_both<span<bit>> bits)
    {
        sw_outcome outcome = attempt(llrs, model());
        if (!outcome.ok && learned) { // the correlation may have changed
            const int spent = outcome.iterations;
            outcome = attempt(llrs, d_first_model);
            outcome.iterations += spent;
        }
        const span<const std::int32_t> slots = scheme.codes().slots;
        for (const int s : {0, 1}) {
            const span<float> totals = d_graphs[s].totals();
            const span<bit> out = bits[s];
            for (std::size_t position = 0; position < slots.size(); ++position)
                out[position] = totals[slots[position]] < 0;
        }
        if (outcome.ok && d_learns) {
            exchange(true); // with every bit known, this counts them
            learned = d_stage.model();
        }
        return outcome;
    }

    const sw_scheme scheme;
    std::optional<correlation_model> learned;

private:
    //! Returns false if the frame is all erasures.
    bool load(int s, span<const float> llrs)
    {
        const span<const std::int32_t> columns = scheme.codes().sources[s].sent_columns;
        const span<float> totals = d_graphs[s].totals();
        std::fill(totals.begin(), totals.end(), 0.0F);
        std::fill(totals.begin() + scheme.frame_bits(),
                  totals.begin() + blocks_for(scheme.frame_bits()) * circulant_size,
                  certain_zero);
        bool any = false;
        for (std::size_t i = 0; i < llrs.size(); ++i) {
            const float belief = belief_of(llrs[i]);
            totals[columns[i]] = belief;
            any |= belief != 0;
        }
        d_graphs[s].restart();
        return any;
    }

    void exchange(bool learn)
    {
        d_stage.update(d_graphs[0].totals().data(), d_graphs[1].totals().data(), learn);
    }

    sw_outcome attempt(for_both<span<const float>> llrs, const correlation_model& start)
    {
        const for_both<bool> heard{load(0, llrs[0]), load(1, llrs[1])};
        const for_both<bool> unchecked{scheme.layout().parity_bits[0] == 0,
                                       scheme.layout().parity_bits[1] == 0};
        for_both<bool> open{heard[0] && !unchecked[0], heard[1] && !unchecked[1]};
        d_stage.restart(start);
        exchange(false);

        sw_outcome outcome;
        while ((open[0] || open[1]) && outcome.iterations < d_iterations) {
            if (outcome.iterations++ > 0 && !d_separate)
                exchange(d_learns);
            for (const int s : {0, 1}) {
                if (!open[s])
                    continue;
                d_graphs[s].iterate();
                open[s] = !d_graphs[s].solved();
                outcome.source_ok[s] = !open[s] && checksum_holds(s);
                if (outcome.source_ok[s])
                    d_stage.settle(s, d_graphs[s].totals().data());
            }
        }
        for (const int s : {0, 1})
            if (unchecked[s])
                outcome.source_ok[s] = outcome.source_ok[1 - s] && all_sure(s);
        outcome.ok = outcome.source_ok[0] && outcome.source_ok[1];
        return outcome;
    }

    bool checksum_holds(int s) const
    {
        const sw_source_code& own = scheme.codes().sources[s];
        bit_vector decided(own.first_checksum_column + own.checksum_bits);
        d_graphs[s].decide(decided);
        bit_vector expected = decided;
        own.put_checksum(expected);
        return decided == expected;
    }

    bool all_sure(int s)
    {
        const span<float> totals = d_graphs[s].totals().first(scheme.frame_bits());
        return std::all_of(totals.begin(), totals.end(), [](float total) {
            return std::abs(total) >= std::abs(belief_of(unchecked_llr));
        });
    }

    const correlation_model d_first_model;
    const bool d_learns;
    const int d_iterations;
    const bool d_separate;
    for_both<tanner_graph> d_graphs;
    correlation_stage d_stage;
};

sw_decoder::sw_decoder(const sw_scheme& scheme,
                       const std::optional<correlation_model>& model,
                       int iterations,
                       bool separate)
    : d_state(std::make_unique<state>(scheme, model, iterations, separate))
{
}

sw_decoder::sw_decoder(sw_decoder&&) noexcept = default;
sw_decoder::~sw_decoder() = default;

const sw_scheme& sw_decoder::scheme() const { return d_state->scheme; }
const correlation_model& sw_decoder::model() const { return d_state->model(); }
void sw_decoder::forget() { d_state->learned.reset(); }

sw_outcome sw_decoder::decode(for_both<span<const float>> llrs, for_both<span<bit>> bits)
{
    check_length("llrs_1", llrs[0].size(), scheme().coded_bits(1));
    check_length("llrs_2", llrs[1].size(), scheme().coded_bits(2));
    for (const span<bit> frame : bits)
        check_length("bits", frame.size(), scheme().frame_bits());
    return d_state->decode(llrs, bits);
}

} // namespace gr::djscc
