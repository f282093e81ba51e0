// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/kernels.h"

#include <volk/volk.h>

#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/kernels.cc"
#include <hwy/foreach_target.h>

#include "core/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {

//! Fills `out` from `at` on, Count vectors at a time. Returns where that stops fitting.
template <std::size_t Count, typename Tag>
HWY_INLINE std::size_t
sum_tap_vectors(Tag d, span<const modem::tap> taps, span<float> out, std::size_t at)
{
    constexpr std::size_t lanes = hn::MaxLanes(d);
    for (; at + Count * lanes <= out.size(); at += Count * lanes) {
        hn::Vec<Tag> sums[Count];
        for (auto& sum : sums)
            sum = hn::Zero(d);
        for (const modem::tap& tap : taps) {
            const auto weight = hn::Set(d, tap.weight);
            for (std::size_t v = 0; v < Count; ++v)
                sums[v] =
                    hn::MulAdd(weight, hn::LoadU(d, tap.from + at + v * lanes), sums[v]);
        }
        for (std::size_t v = 0; v < Count; ++v)
            hn::StoreU(sums[v], d, &out[at + v * lanes]);
    }
    return at;
}

void sum_taps(span<const modem::tap> taps, span<float> out)
{
    std::size_t at = sum_tap_vectors<8>(df, taps, out, 0);
    at = sum_tap_vectors<1>(df, taps, out, at);
    sum_tap_vectors<1>(hn::CappedTag<float, 1>(), taps, out, at);
}

//! Taps that lie a vector apart read the same vectors, so Shared of them share each load.
template <std::size_t Shared>
HWY_INLINE std::size_t
slide_vectors(span<const float> weights, const float* from, span<float> out)
{
    constexpr std::size_t count = 8;
    std::size_t at = 0;
    for (; at + count * vector_width <= out.size(); at += count * vector_width) {
        floats sums[count];
        for (floats& sum : sums)
            sum = splat(0);
        for (std::size_t group = 0; group < weights.size();
             group += Shared * vector_width)
            for (std::size_t j = group; j < group + vector_width; ++j) {
                floats shared[Shared];
                for (std::size_t s = 0; s < Shared; ++s)
                    shared[s] = splat(weights[j + s * vector_width]);
#pragma GCC unroll 16
                for (std::size_t v = 0; v < count + Shared - 1; ++v) {
                    const floats x = hn::LoadU(df, from + at + j + v * vector_width);
                    for (std::size_t s = 0; s < Shared; ++s)
                        if (s <= v && v - s < count)
                            sums[v - s] = hn::MulAdd(shared[s], x, sums[v - s]);
                }
            }
        for (std::size_t v = 0; v < count; ++v)
            hn::StoreU(sums[v], df, &out[at + v * vector_width]);
    }
    return at;
}

void slide_taps(span<const float> weights, const float* from, span<float> out)
{
    const std::size_t done = weights.size() % (4 * vector_width) == 0
                                 ? slide_vectors<4>(weights, from, out)
                                 : 0;
    if (done == out.size())
        return;
    std::vector<modem::tap> taps(weights.size());
    for (std::size_t j = 0; j < taps.size(); ++j)
        taps[j] = {from + done + j, weights[j]};
    sum_taps(taps, out.subspan(done));
}

sample sum_products(const sample* samples, span<const float> weights)
{
    floats real_sum = splat(0);
    floats imag_sum = splat(0);
    std::size_t at = 0;
    for (; at + vector_width <= weights.size(); at += vector_width) {
        floats real;
        floats imag;
        hn::LoadInterleaved2(df, modem::floats_of(samples + at), real, imag);
        const floats weight = hn::LoadU(df, &weights[at]);
        real_sum = hn::MulAdd(weight, real, real_sum);
        imag_sum = hn::MulAdd(weight, imag, imag_sum);
    }
    sample sum(sum_of(real_sum), sum_of(imag_sum));
    for (; at < weights.size(); ++at)
        sum += samples[at] * weights[at];
    return sum;
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(sum_taps);
HWY_EXPORT(slide_taps);
HWY_EXPORT(sum_products);

namespace modem {

void weighted_sum(span<const tap> taps, span<float> out)
{
    HWY_DYNAMIC_DISPATCH(sum_taps)(taps, out);
}

void sliding_sum(span<const float> weights, const float* from, span<float> out)
{
    HWY_DYNAMIC_DISPATCH(slide_taps)(weights, from, out);
}

void rotate(span<const sample> in, double phase, double step, sample* out)
{
    sample phasor(std::polar(1.0, phase));
    const sample turn(std::polar(1.0, step));
#if VOLK_VERSION_MAJOR * 100 + VOLK_VERSION_MINOR >= 301
    volk_32fc_s32fc_x2_rotator2_32fc(out, in.data(), &turn, &phasor, in.size());
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in.data(), turn, &phasor, in.size());
#endif
}

sample correlate(const sample* samples, span<const float> weights)
{
    // VOLK 2.5's volk_32fc_32f_dot_prod_32fc crashes on AVX2 if the weights are
    // unaligned.
    return HWY_DYNAMIC_DISPATCH(sum_products)(samples, weights);
}

double energy_of(span<const sample> samples)
{
    // Four sums do not wait for each other, and the compiler makes them a vector.
    const float* parts = floats_of(samples.data());
    std::array<double, 4> sums{};
    for (std::size_t at = 0; at + 4 <= 2 * samples.size(); at += 4)
        for (std::size_t i = 0; i < 4; ++i)
            sums[i] += double{parts[at + i]} * parts[at + i];
    return sums[0] + sums[1] + sums[2] + sums[3] +
           (samples.size() % 2 == 0 ? 0 : power_of(samples[samples.size() - 1]));
}

} // namespace modem
} // namespace gr::djscc
#endif
