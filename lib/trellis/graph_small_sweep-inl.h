// SPDX-License-Identifier: GPL-3.0-or-later
// The sweep for a graph whose states fit a few registers. Highway includes this once for
// each instruction set.
#if defined(DJSCC_GRAPH_SMALL_SWEEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DJSCC_GRAPH_SMALL_SWEEP_INL
#undef DJSCC_GRAPH_SMALL_SWEEP_INL
#else
#define DJSCC_GRAPH_SMALL_SWEEP_INL
#endif

#include "trellis/graph_sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE::graph {

/*!
 * Runs the same program as `sweep`, without counts. A step there waits for the one before
 * to pass through memory; here the states stay in Form::rows registers.
 */
template <typename Form, bool Forward>
class small_sweep
{
public:
    HWY_INLINE explicit small_sweep(graph_workspace<float>& work)
        : d_likelihoods(work), d_history((Forward ? work.alphas : work.betas).data())
    {
        const graph_program<float>& program = (Forward ? work.forward : work.backward)[0];
        d_lanes = program.lanes.data();
        d_weights = program.weights.data();
        d_terms = program.terms.data();
        for (std::size_t row = 0, t = 0; row < rows; ++row)
            for (; t < program.row_ends[row]; ++t)
                ++d_counts[row][d_terms[t].source / vector_width];

        const float* first = (Forward ? work.start : work.end).data();
        floats paths[rows];
        for (std::size_t row = 0; row < rows; ++row)
            paths[row] =
                hn::Load(df, first + row * vector_width) * splat(range<float>::level);
        finish(paths, Forward ? 0 : work.steps - 1);
    }

    //! Computes step k, after `done` others. False if no path is left.
    HWY_INLINE bool step(std::size_t k, std::size_t done)
    {
        floats paths[rows];
        std::size_t t = 0;
#pragma GCC unroll 4
        for (std::size_t row = 0; row < rows; ++row) {
            floats sums[2] = {hn::Zero(df), hn::Zero(df)};
#pragma GCC unroll 4
            for (std::size_t source = 0; source < rows; ++source) {
                const floats states = d_states[source];
                floats& one = sums[source % 2];
                floats& other = sums[1 - source % 2];
                std::size_t left = Form::dense ? 1 : d_counts[row][source];
                for (; left >= 2; left -= 2) {
                    one = add(states, t++, one);
                    other = add(states, t++, other);
                }
                if (left > 0)
                    one = add(states, t++, one);
            }
            paths[row] = sums[0] + sums[1];
        }
        finish(paths, k);
        // The scale is used two steps after it was measured, so as not to wait for it.
        if (done % range<float>::period == 3)
            for (floats& states : d_states)
                states = states * d_scale;
        return done % range<float>::period != 1 || measure();
    }

private:
    static constexpr std::size_t rows = Form::rows;

    HWY_INLINE bool measure()
    {
        floats sum = d_states[0];
        for (std::size_t row = 1; row < rows; ++row)
            sum = sum + d_states[row];
        sum = hn::SumOfLanes(df, sum);
        d_scale = splat(range<float>::level) * reciprocal(sum);
        return hn::GetLane(sum) >= range<float>::least_sum;
    }

    HWY_INLINE floats add(floats states, std::size_t t, floats sum) const
    {
        const auto lanes = hn::SetTableIndices(df, d_lanes + d_terms[t].lanes);
        return hn::MulAdd(hn::TableLookupLanes(states, lanes),
                          hn::Load(df, d_weights + t * vector_width), sum);
    }

    HWY_INLINE void finish(const floats* paths, std::size_t k)
    {
#pragma GCC unroll 4
        for (std::size_t row = 0; row < rows; ++row)
            d_states[row] = paths[row] * d_likelihoods.of_all_bits(k, row * vector_width);
#pragma GCC unroll 4
        for (std::size_t row = 0; row < rows; ++row)
            hn::Store(paths[row], df, d_history + (k * rows + row) * vector_width);
    }

    const step_likelihoods<float, Form> d_likelihoods;
    float* d_history;
    const std::int32_t* d_lanes;
    const float* d_weights;
    const graph_program<float>::term* d_terms;
    std::uint32_t d_counts[rows][rows] = {}; //!< terms for each row and source
    floats d_states[rows];
    floats d_scale = splat(1);
};

template <typename Form>
HWY_NOINLINE bool sweep_in_registers(graph_workspace<float>& work)
{
    const std::size_t steps = work.steps;
    grow(work.alphas, steps * work.stride);
    grow(work.betas, steps * work.stride);
    small_sweep<Form, true> forward(work);
    small_sweep<Form, false> backward(work);
    const std::size_t ahead = work.forward_steps();
    const std::size_t behind = work.backward_steps();
    for (std::size_t done = 1; done < std::max(ahead, behind); ++done)
        if ((done < ahead && !forward.step(done, done)) ||
            (done < behind && !backward.step(steps - 1 - done, done)))
            return false;
    return true;
}

} // namespace gr::djscc::HWY_NAMESPACE::graph
HWY_AFTER_NAMESPACE();

#endif
