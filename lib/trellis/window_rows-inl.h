// SPDX-License-Identifier: GPL-3.0-or-later
// Vector access to the rows of a window_frame. Included once for each instruction set.
#if defined(DJSCC_WINDOW_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DJSCC_WINDOW_ROWS_INL
#undef DJSCC_WINDOW_ROWS_INL
#else
#define DJSCC_WINDOW_ROWS_INL
#endif

#include "core/vector_math-inl.h"
#include "trellis/window_frame.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {

HWY_INLINE floats load(const float* from) { return hn::Load(df, from); }
HWY_INLINE void store(floats value, float* to) { hn::Store(value, df, to); }

HWY_INLINE floats load_rotated(const float* row, std::size_t rotation, std::size_t lane)
{
    return hn::LoadU(df, row + (lane + rotation) % windows);
}

//! Stores into a row that someone will read with load_rotated().
HWY_INLINE void store_repeating(floats value, float* row, std::size_t lane)
{
    store(value, row + lane);
    if (lane == 0)
        store(value, row + windows);
}

//! Calls `visit(lane)` for each vector of a row.
template <typename Visit>
HWY_INLINE void for_each_lane(Visit visit)
{
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < windows; lane += vector_width)
        visit(lane);
}

HWY_INLINE floats clamp_ratio(floats ratio, float limit = max_ratio)
{
    return clamp(ratio, 1 / limit, limit);
}

//! The ratio of the xor of two independent bits.
HWY_INLINE floats xor_ratio(floats a, floats b)
{
    return (a + b) * reciprocal(hn::MulAdd(a, b, splat(1)));
}

//! xor_ratio() for a recursion, with a + b already weighted. The errors of hundreds of
//! steps can add up there, which only AVX-512's reciprocal is fine enough for.
HWY_INLINE floats next_ratio(floats a, floats b, floats weighted_sum)
{
    const floats same = hn::MulAdd(a, b, splat(1));
    return vector_width == 16 ? weighted_sum * reciprocal(same) : weighted_sum / same;
}

HWY_INLINE floats next_ratio(floats a, floats b) { return next_ratio(a, b, a + b); }

//! fc: the ratio of a copy of a bit, where the copy is wrong with probability `flip`.
HWY_INLINE floats copy_ratio(floats ratio, floats flip, floats keep)
{
    return hn::MulAdd(keep, ratio, flip) * reciprocal(hn::MulAdd(flip, ratio, keep));
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
