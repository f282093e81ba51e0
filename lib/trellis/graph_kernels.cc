#include "trellis/graph_kernels.h"

#include "core/denormals.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trellis/graph_kernels.cc"
#include <hwy/foreach_target.h>

#include "trellis/graph_sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {
namespace graph {

//! Turns each LLR into the weights of a 0 and a 1, the larger of which is 1.
template <typename T>
void weigh_bits(graph_workspace<T>& work)
{
    const tag<T> d;
    const auto one = hn::Set(d, 1);
    const auto limit = hn::Set(d, graph_input_limit);
    for (std::size_t stream = 0; stream < work.streams; ++stream) {
        T* zeros = work.likelihood(stream, 0);
        T* ones = work.likelihood(stream, 1);
        for (std::size_t k = 0; k < work.padded_steps; k += width<T>) {
            auto llr = hn::Load(d, ones + k);
            llr = hn::IfThenZeroElse(hn::IsNaN(llr), llr);
            const auto lesser = hn::Exp(d, hn::Neg(hn::Min(hn::Abs(llr), limit)));
            const auto positive = llr > hn::Zero(d);
            hn::Store(hn::IfThenElse(positive, lesser, one), d, zeros + k);
            hn::Store(hn::IfThenElse(positive, one, lesser), d, ones + k);
        }
    }
}

//! Both sweeps in one loop, where each fills the time that the other waits for results.
template <typename T, typename Form>
bool sweep_both_ways(graph_workspace<T>& work)
{
    sweep<T, Form, true> forward(work);
    sweep<T, Form, false> backward(work);
    for (std::size_t k = 0; k < work.steps; ++k)
        if (!forward.step(k) || !backward.step(work.steps - 1 - k))
            return false;
    return true;
}

template <typename T, typename Form, bool Forward>
bool sweep_one_way(graph_workspace<T>& work)
{
    sweep<T, Form, Forward> one(work);
    for (std::size_t k = 0; k < work.steps; ++k)
        if (!one.step(Forward ? k : work.steps - 1 - k))
            return false;
    return true;
}

//! For each wanted step, the weights of the paths with a 0 (into `totals`) and with a 1
//! (into `extrinsic`), without that bit's own likelihood.
template <typename T, typename Form>
void join_sweeps(graph_workspace<T>& work)
{
    const tag<T> d;
    const step_likelihoods<T, Form> likelihoods(work);
    const std::size_t stride = Form::rows > 0 ? Form::rows * width<T> : work.stride;
    for (const std::uint32_t k : work.wanted) {
        const count_range counts = Form::counted ? work.live[k] : count_range{1, 1};
        const std::size_t offset = Form::counted ? work.offsets[k] : k * stride;
        const T* alpha = &work.alphas[offset];
        const T* beta = &work.betas[offset];
        auto zeros = hn::Zero(d);
        auto ones = hn::Zero(d);
        for (std::size_t at = 0; at < stride; at += width<T>) {
            auto paths = hn::Load(d, alpha + at) * hn::Load(d, beta + at);
            for (std::size_t c = 1; c < counts.size(); ++c)
                paths = hn::MulAdd(hn::Load(d, alpha + c * stride + at),
                                   hn::Load(d, beta + c * stride + at), paths);
            paths = likelihoods.with_other_bits(paths, k, at);
            const auto sends_one = likelihoods.sends_one(0, at);
            zeros = zeros + hn::IfThenZeroElse(sends_one, paths);
            ones = ones + hn::IfThenElseZero(sends_one, paths);
        }
        work.totals[k] = hn::GetLane(hn::SumOfLanes(d, zeros));
        work.extrinsic[k] = hn::GetLane(hn::SumOfLanes(d, ones));
    }
}

//! Turns what join_sweeps() left into totals and LLRs. False if a total is too small to
//! be trusted.
template <typename T>
bool finish_outputs(graph_workspace<T>& work)
{
    const tag<T> d;
    const T limit = std::min(work.output_limit, range<T>::highest_llr);
    const auto highest = hn::Set(d, std::exp(limit));
    const auto lowest = hn::Set(d, std::exp(-limit));
    const auto tiny = hn::Set(d, std::numeric_limits<T>::min());
    bool trusted = true;
    for (std::size_t k = 0; k < work.padded_steps; k += width<T>) {
        const auto zeros = hn::Load(d, &work.totals[k]);
        const auto ones = hn::Load(d, &work.extrinsic[k]);
        const auto total = hn::MulAdd(zeros, hn::Load(d, work.likelihood(0, 0) + k),
                                      ones * hn::Load(d, work.likelihood(0, 1) + k));
        trusted &= hn::AllTrue(d, total >= hn::Set(d, range<T>::least_total));
        const auto ratio = hn::Min(hn::Max(ones / hn::Max(zeros, tiny), lowest), highest);
        hn::Store(total, d, &work.totals[k]);
        hn::Store(hn::Log(d, ratio), d, &work.extrinsic[k]);
    }
    return trusted;
}

template <typename T, typename Form>
bool sum_paths_as(graph_workspace<T>& work)
{
    if constexpr (Form::counted) {
        if (!sweep_one_way<T, Form, true>(work) || !sweep_one_way<T, Form, false>(work))
            return false;
    } else if (!sweep_both_ways<T, Form>(work)) {
        return false;
    }
    // Steps that are not wanted pass the check and get an LLR of 0.
    work.totals.assign(work.padded_steps, range<T>::level);
    work.extrinsic.assign(work.padded_steps, range<T>::level);
    join_sweeps<T, Form>(work);
    return finish_outputs(work);
}

template <typename T>
bool sum_paths(graph_workspace<T>& work)
{
    weigh_bits(work);
    if (!work.band.empty())
        return sum_paths_as<T, form<true>>(work);
    return sum_paths_as<T, form<false>>(work);
}

} // namespace graph

std::size_t vector_bytes()
{
    return vector_width == 1 ? 0 : vector_width * sizeof(float);
}

bool sum_float_paths(graph_workspace<float>& work) { return graph::sum_paths(work); }
bool sum_double_paths(graph_workspace<double>& work) { return graph::sum_paths(work); }

bool best_double_paths(graph_workspace<double>& work)
{
    using namespace graph;
    weigh_bits(work);
    return work.band.empty() ? sweep_one_way<double, form<false, true>, true>(work)
                             : sweep_one_way<double, form<true, true>, true>(work);
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(vector_bytes);
HWY_EXPORT(sum_float_paths);
HWY_EXPORT(sum_double_paths);
HWY_EXPORT(best_double_paths);

std::size_t graph_vector_bytes() { return HWY_DYNAMIC_DISPATCH(vector_bytes)(); }

bool sum_paths(graph_workspace<float>& work)
{
    const denormals_as_zero guard;
    return HWY_DYNAMIC_DISPATCH(sum_float_paths)(work);
}

bool sum_paths(graph_workspace<double>& work)
{
    const denormals_as_zero guard;
    return HWY_DYNAMIC_DISPATCH(sum_double_paths)(work);
}

bool find_best_paths(graph_workspace<double>& work)
{
    const denormals_as_zero guard;
    return HWY_DYNAMIC_DISPATCH(best_double_paths)(work);
}

} // namespace gr::djscc
#endif
