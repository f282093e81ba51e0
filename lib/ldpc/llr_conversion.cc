// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/llr_conversion.h"

#include "ldpc/belief.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/llr_conversion.cc"
#include <hwy/foreach_target.h>

#include "core/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {
namespace {

bool load_beliefs(const float* llrs, std::size_t count, float* totals)
{
    floats largest = hn::Zero(df);
    std::size_t at = 0;
    for (; at + vector_width <= count; at += vector_width) {
        const floats belief =
            sanitize_llrs(hn::LoadU(df, llrs + at), firmest_llr) * splat(belief_per_llr);
        hn::Store(belief, df, totals + at);
        largest = hn::Max(largest, hn::Abs(belief));
    }
    bool any = sum_of(largest) > 0;
    for (; at < count; ++at) {
        totals[at] = belief_of(llrs[at], firmest_llr);
        any = any || totals[at] != 0;
    }
    return any;
}

//! `count` is a multiple of 16. The factor is applied twice.
bool round_to_levels(const float* llrs, std::size_t count, float root, level* levels)
{
    constexpr hn::RebindToSigned<float_tag> di;
    constexpr hn::Rebind<level, float_tag> dl;
    auto any = hn::Zero(di);
    for (std::size_t at = 0; at < count; at += vector_width) {
        // Infinity counts as the largest float, as it does where the scale is chosen.
        const floats llr =
            sanitize_llrs(hn::LoadU(df, llrs + at), std::numeric_limits<float>::max());
        const auto rounded = hn::NearestInt(
            clamp(llr * splat(root) * splat(-root), -firmest_level, firmest_level));
        any = hn::Or(any, rounded);
        hn::StoreU(hn::DemoteTo(dl, rounded), dl, levels + at);
    }
    return !hn::AllTrue(di, any == hn::Zero(di));
}

} // namespace
} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(load_beliefs);
HWY_EXPORT(round_to_levels);

bool to_beliefs(span<const float> llrs, float* beliefs)
{
    return HWY_DYNAMIC_DISPATCH(load_beliefs)(llrs.data(), llrs.size(), beliefs);
}

bool to_levels(span<const float> llrs, double scale, level* levels)
{
    constexpr std::size_t group = 16;
    // The factor itself may be past the range of a float.
    const auto root = static_cast<float>(std::sqrt(scale * levels_per_llr));
    const std::size_t whole = llrs.size() / group * group;
    const auto round = HWY_DYNAMIC_DISPATCH(round_to_levels);
    const bool any = round(llrs.data(), whole, root, levels);

    std::array<float, group> last_llrs{};
    std::array<level, group> last_levels{};
    std::copy(llrs.begin() + whole, llrs.end(), last_llrs.begin());
    const bool any_last = round(last_llrs.data(), group, root, last_levels.data());
    std::copy_n(last_levels.begin(), llrs.size() - whole, levels + whole);
    return any || any_last;
}

} // namespace gr::djscc
#endif
