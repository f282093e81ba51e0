#include "modem/kernels.h"

#include <volk/volk.h>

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

void mix_parts(span<const sample> in, span<const sample> tone, float* real, float* imag)
{
    std::size_t at = 0;
    for (; at + vector_width <= in.size(); at += vector_width) {
        floats x;
        floats y;
        floats cosine;
        floats sine;
        hn::LoadInterleaved2(df, modem::floats_of(&in[at]), x, y);
        hn::LoadInterleaved2(df, modem::floats_of(&tone[at & (tone.size() - 1)]), cosine,
                             sine);
        hn::StoreU(hn::MulSub(x, cosine, y * sine), df, real + at);
        hn::StoreU(hn::MulAdd(x, sine, y * cosine), df, imag + at);
    }
    for (; at < in.size(); ++at) {
        const sample product = in[at] * tone[at % tone.size()];
        real[at] = product.real();
        imag[at] = product.imag();
    }
}

//! Segments at equal distances from the middle turn by opposite angles, and so do
//! opposite frequencies. Folding both ways leaves a quarter of a DFT's multiplications.
template <std::size_t Pairs>
HWY_INLINE void combine_pairs(const modem::segment_combiner& plan,
                              const float* real,
                              const float* imag,
                              span<float> peaks)
{
    for (std::size_t at = 0; at < peaks.size(); at += vector_width) {
        floats sums[2][Pairs];
        floats differences[2][Pairs];
        for (std::size_t part = 0; part < 2; ++part) {
            const float* from = (part == 0 ? real : imag) + at;
            for (std::size_t k = 0; k < Pairs; ++k) {
                const std::size_t late = Pairs + k;
                const std::size_t early = Pairs - 1 - k;
                const floats a =
                    splat(plan.signs[late]) * hn::LoadU(df, from + late * plan.spacing);
                const floats b = hn::LoadU(df, from + early * plan.spacing);
                sums[part][k] = hn::MulAdd(splat(plan.signs[early]), b, a);
                differences[part][k] = hn::NegMulAdd(splat(plan.signs[early]), b, a);
            }
        }
        floats peak = hn::LoadU(df, peaks.data() + at);
        for (std::size_t f = 0; f < Pairs; ++f) {
            floats even[2] = {splat(0), splat(0)};
            floats odd[2] = {splat(0), splat(0)};
            for (std::size_t k = 0; k < Pairs; ++k)
                for (std::size_t part = 0; part < 2; ++part) {
                    even[part] = hn::MulAdd(splat(plan.cosines[f * Pairs + k]),
                                            sums[part][k], even[part]);
                    odd[part] = hn::MulAdd(splat(plan.sines[f * Pairs + k]),
                                           differences[part][k], odd[part]);
                }
            const auto power = [](floats x, floats y) { return hn::MulAdd(x, x, y * y); };
            peak = hn::Max(peak, hn::Max(power(even[0] + odd[1], even[1] - odd[0]),
                                         power(even[0] - odd[1], even[1] + odd[0])));
        }
        hn::StoreU(peak, df, peaks.data() + at);
    }
}

void combine_segments(const modem::segment_combiner& plan,
                      const float* real,
                      const float* imag,
                      span<float> peaks)
{
    if (plan.signs.size() == 14)
        combine_pairs<7>(plan, real, imag, peaks);
    else
        combine_pairs<4>(plan, real, imag, peaks);
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(sum_taps);
HWY_EXPORT(slide_taps);
HWY_EXPORT(mix_parts);
HWY_EXPORT(sum_products);
HWY_EXPORT(combine_segments);

namespace modem {

void weighted_sum(span<const tap> taps, span<float> out)
{
    HWY_DYNAMIC_DISPATCH(sum_taps)(taps, out);
}

void sliding_sum(span<const float> weights, const float* from, span<float> out)
{
    HWY_DYNAMIC_DISPATCH(slide_taps)(weights, from, out);
}

void mix(span<const sample> in, span<const sample> tone, float* real, float* imag)
{
    HWY_DYNAMIC_DISPATCH(mix_parts)(in, tone, real, imag);
}

void rotate(span<const sample> in, double phase, double step, sample* out)
{
    sample phasor(std::polar(1.0, phase));
    volk_32fc_s32fc_x2_rotator_32fc(out, in.data(), sample(std::polar(1.0, step)),
                                    &phasor, in.size());
}

sample correlate(const sample* samples, span<const float> weights)
{
    // VOLK 2.5's volk_32fc_32f_dot_prod_32fc crashes on AVX2 if the weights are
    // unaligned.
    return HWY_DYNAMIC_DISPATCH(sum_products)(samples, weights);
}

double energy_of(span<const sample> samples)
{
    double real = 0;
    double imag = 0;
    for (const sample x : samples) {
        real += double{x.real()} * x.real();
        imag += double{x.imag()} * x.imag();
    }
    return real + imag;
}

segment_combiner::segment_combiner(std::size_t segment_length,
                                   std::vector<float> segment_signs)
    : spacing(segment_length), signs(std::move(segment_signs))
{
    const std::size_t pairs = signs.size() / 2;
    for (std::size_t f = 0; f < pairs; ++f)
        for (std::size_t k = 0; k < pairs; ++k) {
            const double angle = M_PI * (f + 0.5) * (k + 0.5) / signs.size();
            cosines.push_back(static_cast<float>(std::cos(angle)));
            sines.push_back(static_cast<float>(std::sin(angle)));
        }
}

void segment_combiner::raise_peaks(const float* real,
                                   const float* imag,
                                   span<float> peaks) const
{
    HWY_DYNAMIC_DISPATCH(combine_segments)(*this, real, imag, peaks);
}

} // namespace modem
} // namespace gr::djscc
#endif
