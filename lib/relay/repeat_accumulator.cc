// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/repeat_accumulator.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "relay/repeat_accumulator.cc"
#include <hwy/foreach_target.h>

#include "ldpc/belief_math-inl.h"
#include "trellis/window_steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {

struct chain_job {
    const repeat_accumulator::chain_row* rows;
    float* messages;
    float* changes;
    const std::uint32_t* cells; //!< null for a cyclic graph
    float* sums;
};

//! The metric is the ratio of the accumulator's sum.
class edge_step
{
public:
    static constexpr std::size_t values = 1;
    static constexpr std::size_t kept = 2;
    using metric = std::array<floats, values>;

    edge_step(const chain_job& job, std::size_t row)
        : d_row(job.rows[row]), d_message(job.messages + row * windows),
          d_change(job.changes + row % window_sweep::chunk_rows * row_stride)
    {
    }

    void forward(metric& alpha, std::size_t lane, float* keep) const
    {
        const floats input = from_bit(lane);
        store(alpha[0], keep);
        store(input, keep + windows);
        alpha[0] = next_ratio(alpha[0], input, (alpha[0] + input) * seen(lane));
    }

    void backward(metric& beta, std::size_t lane) const
    {
        beta[0] = next_ratio(beta[0] * seen(lane), from_bit(lane));
    }

    void finish(metric& beta, std::size_t lane, const float* kept_values) const
    {
        const floats after = beta[0] * seen(lane);
        const floats message = beliefs::log_of(xor_ratio(load(kept_values), after));
        store_repeating(message - load(d_message + lane), d_change, lane);
        store(message, d_message + lane);
        beta[0] = next_ratio(after, load(kept_values + windows));
    }

private:
    floats seen(std::size_t lane) const { return load(d_row.channel + lane); }

    floats from_bit(std::size_t lane) const
    {
        constexpr float limit = 23 * belief_octave; // just within max_ratio
        const floats sum = load_rotated(d_row.sums, d_row.rotation, lane);
        return beliefs::odds_of(clamp(sum - load(d_message + lane), -limit, limit));
    }

    repeat_accumulator::chain_row d_row;
    float* d_message;
    float* d_change;
};

//! The steps of a chunk, and the bits' part before and after them.
class layered_recursions final : public window_recursions
{
public:
    explicit layered_recursions(const chain_job& job) : d_job(job), d_steps(job) {}

    void forward(chunk rows, float* metric, float* scratch) const override
    {
        gather(rows);
        d_steps.forward(rows, metric, scratch);
    }

    void backward(chunk rows, float* metric) const override
    {
        gather(rows);
        d_steps.backward(rows, metric);
    }

    void finish(chunk rows, float* metric, const float* scratch) const override
    {
        d_steps.finish(rows, metric, scratch);
        const float* change = d_job.changes;
        for (std::size_t row = rows.first; row < rows.end; ++row, change += row_stride) {
            if (d_job.cells) {
                for (std::size_t lane = 0; lane < windows; ++lane)
                    d_job.sums[d_job.cells[row * windows + lane]] += change[lane];
                continue;
            }
            float* sums = d_job.rows[row].sums;
            const std::size_t back = windows - d_job.rows[row].rotation;
            for (std::size_t lane = 0; lane < windows; lane += vector_width)
                store_repeating(load(sums + lane) + load_rotated(change, back, lane),
                                sums, lane);
        }
    }

private:
    void gather(chunk rows) const
    {
        for (std::size_t row = rows.first; d_job.cells && row < rows.end; ++row)
            for (std::size_t lane = 0; lane < windows; ++lane)
                d_job.rows[row].sums[lane] =
                    d_job.sums[d_job.cells[row * windows + lane]];
    }

    chain_job d_job;
    step_recursions<edge_step, chain_job> d_steps;
};

void repeat_accumulator_pass(window_sweep& sweep,
                             const repeat_accumulator::chain_row* rows,
                             float* messages,
                             window_frame& changes,
                             const std::uint32_t* cells,
                             window_frame& sums,
                             window_frame& priors,
                             window_frame& bits,
                             bool exact)
{
    const std::size_t size = bits.rows() * row_stride;
    float* sum = sums.row(0);
    float* prior = priors.row(0);
    float* ratio = bits.row(0);
    for (std::size_t at = 0; at < size; at += vector_width) {
        const floats fresh = beliefs::log_of(load(ratio + at));
        store(load(sum + at) + (fresh - load(prior + at)), sum + at);
        store(fresh, prior + at);
    }
    sweep.pass(layered_recursions({rows, messages, changes.row(0), cells, sum}), exact);
    for (std::size_t row = 0; row < size; row += row_stride)
        for (std::size_t lane = 0; lane < windows; lane += vector_width) {
            const floats own = load(sum + row + lane) - load(prior + row + lane);
            store_repeating(
                beliefs::odds_of(clamp(own, -beliefs::widest, beliefs::widest)),
                ratio + row, lane);
        }
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(repeat_accumulator_pass);

namespace {

std::size_t chain_rows(const matched_graph& graph)
{
    return rows_for(graph.edges.size() * graph.lanes);
}

void fill(window_frame& frame, float value)
{
    std::fill_n(frame.row(0), frame.rows() * row_stride, value);
}

//! Sets the bits that only fill the last lanes.
void fill_padding(window_frame& frame, std::size_t bits, float value)
{
    const std::size_t rows = rows_for(bits);
    for (std::size_t step = bits; step < rows * windows; ++step)
        frame.row(step % rows)[step / rows] = value;
}

} // namespace

repeat_accumulator::repeat_accumulator(const matched_graph& graph)
    : d_graph(&graph), d_gaps(graph.unsent),
      d_padded(graph.lanes > 1 ? graph.checks * windows : graph.edges.size()),
      d_channel(rows_for(d_padded.size())), d_sums(rows_for(graph.bits) + 1),
      d_priors(rows_for(graph.bits)), d_chunk(window_sweep::chunk_rows),
      d_messages(chain_rows(graph) * windows),
      d_gathered(graph.lanes > 1 ? 0 : window_sweep::chunk_rows),
      d_sweep(chain_rows(graph), {0.0F}, HWY_NAMESPACE::edge_step::kept)
{
    if (graph.lanes > 1) {
        std::size_t check = 0;
        for (const matched_graph::edge& edge : graph.edges)
            d_rows.push_back({d_sums.row(edge.unit),
                              edge.ends_check ? d_channel.row(check++) : d_erased.row(0),
                              edge.rotation});
        return;
    }
    const std::size_t rows = chain_rows(graph);
    const std::size_t bit_rows = d_priors.rows();
    d_cells.assign(rows * windows, bit_rows * row_stride);
    for (std::size_t step = 0; step < graph.edges.size(); ++step) {
        const matched_graph::edge& edge = graph.edges[step];
        d_cells[step % rows * windows + step / rows] =
            edge.unit % bit_rows * row_stride + edge.unit / bit_rows;
        if (!edge.ends_check)
            d_gaps.push_back(step);
    }
    for (std::size_t row = 0; row < rows; ++row)
        d_rows.push_back(
            {d_gathered.row(row % window_sweep::chunk_rows), d_channel.row(row), 0});
}

bool repeat_accumulator::start(span<const float> llrs)
{
    std::size_t step = 0;
    for (const std::size_t gap : d_gaps) {
        std::copy_n(llrs.begin(), gap - step, d_padded.data() + step);
        llrs = llrs.subspan(gap - step);
        step = gap + 1;
    }
    std::copy(llrs.begin(), llrs.end(), d_padded.data() + step);

    d_sweep.reset();
    std::fill(d_messages.begin(), d_messages.end(), 0.0F);
    fill(d_sums, 0);
    fill(d_priors, 0);
    fill_padding(d_sums, d_graph->bits, surest_llr * belief_per_llr);
    d_heard = d_channel.load(d_padded);
    return d_heard;
}

void repeat_accumulator::pass(window_frame& bits, bool exact)
{
    if (!d_heard)
        return bits.erase();
    HWY_DYNAMIC_DISPATCH(repeat_accumulator_pass)
    (d_sweep, d_rows.data(), d_messages.data(), d_chunk,
     d_cells.empty() ? nullptr : d_cells.data(), d_sums, d_priors, bits, exact);
    fill_padding(bits, d_graph->bits, 1);
}

void repeat_accumulator::read_messages(std::vector<float>& to_bits,
                                       std::vector<float>& to_chain) const
{
    to_bits.resize(d_graph->edges.size() * d_graph->lanes);
    to_chain.resize(to_bits.size());
    for (std::size_t step = 0; step < to_bits.size(); ++step) {
        const std::size_t row = step % d_rows.size();
        const std::size_t lane = step / d_rows.size();
        const float message = d_messages[row * windows + lane];
        const float sum = d_cells.empty()
                              ? d_rows[row].sums[(lane + d_rows[row].rotation) % windows]
                              : d_sums.row(0)[d_cells[row * windows + lane]];
        to_bits[step] = -message / belief_per_llr;
        to_chain[step] = (message - sum) / belief_per_llr;
    }
}

} // namespace gr::djscc
#endif
