// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of bands. Highway includes this once for each instruction set.
#if defined(DJSCC_BANDS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DJSCC_BANDS_INL
#undef DJSCC_BANDS_INL
#else
#define DJSCC_BANDS_INL
#endif

#include "core/vector_math-inl.h"
#include "samples/bands.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {

//! As many bands as a vector holds, from `first` on.
struct some_bands {
    std::size_t first;

    HWY_INLINE floats operator()(const banded& from) const
    {
        return hn::Load(df, from.data() + first);
    }

    HWY_INLINE void set(banded& to, floats value) const
    {
        hn::Store(value, df, to.data() + first);
    }
};

template <typename Visit>
HWY_INLINE void for_all_bands(Visit visit)
{
    for (std::size_t first = 0; first < bands; first += vector_width)
        visit(some_bands{first});
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
