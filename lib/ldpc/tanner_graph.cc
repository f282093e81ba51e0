#include "ldpc/tanner_graph.h"

#include "ldpc/layer_plan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/tanner_graph.cc"
#include <hwy/foreach_target.h>

#include "ldpc/belief_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {
namespace {

using beliefs::di;

constexpr std::size_t layer = circulant_size;

//! For each shift, the lanes that the places of a block take their items from.
struct shift_table {
    alignas(64) std::int32_t lanes[layer + 1][layer]{};
    std::uint32_t vectors[layer][layer]{};

    constexpr shift_table()
    {
        for (unsigned shift = 0; shift <= layer; ++shift)
            for (unsigned place = 0; place < layer; ++place) {
                const unsigned from = shifted_place(place, shift);
                lanes[shift][place] = from % vector_width;
                vectors[shift % layer][place] = from - from % vector_width;
            }
    }
};
constexpr shift_table shifts;

//! The totals of a cyclic layer's checks from `place` on, one vector of them.
struct cyclic_bits {
    float* totals;
    const std::uint32_t* circulants;
    std::size_t place;

    HWY_INLINE std::size_t vector_at(unsigned shift) const
    {
        return vector_width == layer ? 0 : shifts.vectors[shift][place];
    }

    HWY_INLINE static floats shuffle(floats x, const std::int32_t* lanes)
    {
        return hn::TableLookupLanes(x, hn::IndicesFromVec(df, hn::Load(di, lanes)));
    }

    HWY_INLINE floats load(std::size_t k) const
    {
        const unsigned shift = circulants[k] % layer;
        return shuffle(hn::Load(df, totals + (circulants[k] - shift) + vector_at(shift)),
                       shifts.lanes[shift] + place);
    }

    HWY_INLINE void
    store(std::size_t k, floats input, floats /*old*/, floats message) const
    {
        const unsigned shift = circulants[k] % layer;
        const std::size_t at = vector_at(shift);
        hn::Store(shuffle(input + message, shifts.lanes[layer - shift] + at), df,
                  totals + (circulants[k] - shift) + at);
    }
};

//! A copy of the totals of a gathered layer. It is left holding their changes, which
//! add up correctly even where the layer's checks share a bit.
struct gathered_bits {
    float* copy;

    HWY_INLINE floats load(std::size_t k) const { return hn::Load(df, copy + k * layer); }

    HWY_INLINE void
    store(std::size_t k, floats /*input*/, floats old, floats message) const
    {
        hn::Store(message - old, df, copy + k * layer);
    }
};

/*!
 * The sum-product rule for one vector of checks.
 *
 * Let e be the odds that an input's sign is wrong. `even` and `odd` weigh the cases of an
 * even and an odd number of wrong signs, and each input turns them into even + odd e and
 * odd + even e. The same step with -e takes one input out again, up to a common factor.
 */
template <typename Bits>
HWY_INLINE void update_checks(
    Bits bits, std::size_t degree, floats signs, float* messages, float* scratch)
{
    // Taking an input out needs e < 1, so an erasure counts as an LLR of 0.003.
    constexpr std::int32_t shade = 1 << 15;
    const floats sign_bit = hn::SignBit(df);
    floats even = splat(1);
    floats odd = hn::Zero(df);
    for (std::size_t k = 0;;) {
        for (const std::size_t end = std::min(degree, k + 64); k < end; ++k) {
            const floats input = bits.load(k) - hn::Load(df, messages + k * layer);
            const floats e = beliefs::odds_of(
                hn::Max(hn::Or(input, sign_bit), splat(-beliefs::widest)), shade);
            hn::Store(input, df, scratch + 2 * k * vector_width);
            hn::Store(e, df, scratch + (2 * k + 1) * vector_width);
            signs = hn::Xor(signs, input);
            const floats next_odd = hn::MulAdd(even, e, odd);
            even = hn::MulAdd(odd, e, even);
            odd = next_odd;
        }
        if (k == degree)
            break;
        odd = odd / even; // before they overflow
        even = splat(1);
    }

    // More than all rounding errors, so that the difference below stays positive.
    const floats raised_odd = odd * splat(1 + 0x1p-23F * static_cast<float>(degree + 4));
    for (std::size_t k = 0; k < degree; ++k) {
        const floats input = hn::Load(df, scratch + 2 * k * vector_width);
        const floats e = hn::Load(df, scratch + (2 * k + 1) * vector_width);
        const floats size = beliefs::log_of(
            hn::NegMulAdd(odd, e, even) * reciprocal(hn::NegMulAdd(even, e, raised_odd)));
        const floats message = hn::Xor(size, hn::And(hn::Xor(signs, input), sign_bit));
        bits.store(k, input, hn::Load(df, messages + k * layer), message);
        hn::Store(message, df, messages + k * layer);
    }
}

//! Scalar copies beat the gather and scatter instructions of today's processors.
HWY_INLINE void gather(const float* totals, const std::int32_t* columns, float* copy)
{
#pragma GCC unroll 16
    for (std::size_t place = 0; place < layer; ++place)
        static_cast<volatile float*>(copy)[place] = totals[columns[place]];
}

HWY_INLINE void scatter_add(float* totals, const std::int32_t* columns, const float* copy)
{
#pragma GCC unroll 16
    for (std::size_t place = 0; place < layer; ++place)
        totals[columns[place]] += copy[place];
}

void update_all_checks(const tanner_graph::view& graph)
{
    float* const totals = graph.totals;
    float* const scratch = graph.scratch;
    float* messages = graph.messages;
    const float* signs = graph.signs;

    const std::uint32_t* circulants = graph.plan.circulants.data();
    for (const std::size_t degree : graph.plan.cyclic_degrees) {
        for (std::size_t place = 0; place < layer; place += vector_width)
            update_checks(cyclic_bits{totals, circulants, place}, degree,
                          hn::Load(df, signs + place), messages + place, scratch);
        circulants += degree;
        messages += degree * layer;
        signs += layer;
    }

    const std::int32_t* columns = graph.plan.gathered_columns.data();
    float* const copy = scratch + 2 * layer * graph.plan.largest_degree;
    for (const std::size_t degree : graph.plan.gathered_degrees) {
        for (std::size_t at = 0; at < degree * layer; at += layer)
            gather(totals, columns + at, copy + at);
        for (std::size_t place = 0; place < layer; place += vector_width)
            update_checks(gathered_bits{copy + place}, degree,
                          hn::Load(df, signs + place), messages + place, scratch);
        for (std::size_t at = 0; at < degree * layer; at += layer)
            scatter_add(totals, columns + at, copy + at);
        columns += degree * layer;
        messages += degree * layer;
        signs += layer;
    }
}

HWY_INLINE bool any_sign_set(floats x)
{
    return !hn::AllFalse(di, hn::BitCast(di, x) < hn::Zero(di));
}

bool all_checks_hold(const layer_plan& plan, const float* totals, const float* signs)
{
    const std::uint32_t* circulants = plan.circulants.data();
    for (const std::size_t degree : plan.cyclic_degrees) {
        for (std::size_t place = 0; place < layer; place += vector_width) {
            const cyclic_bits bits{const_cast<float*>(totals), circulants, place};
            floats sum = hn::Load(df, signs + place);
            for (std::size_t k = 0; k < degree; ++k)
                sum = hn::Xor(sum, bits.load(k));
            if (any_sign_set(sum))
                return false;
        }
        circulants += degree;
        signs += layer;
    }

    const std::int32_t* columns = plan.gathered_columns.data();
    for (const std::size_t degree : plan.gathered_degrees) {
        for (std::size_t place = 0; place < layer; place += vector_width) {
            floats sum = hn::Load(df, signs + place);
            for (std::size_t k = 0; k < degree; ++k)
                sum = hn::Xor(
                    sum, hn::GatherIndex(df, totals,
                                         hn::LoadU(di, columns + k * layer + place)));
            if (any_sign_set(sum))
                return false;
        }
        columns += degree * layer;
        signs += layer;
    }
    return true;
}

bool all_totals_reach(const float* totals, std::size_t count, float least)
{
    floats smallest = splat(least);
    for (std::size_t at = 0; at < count; at += vector_width)
        smallest = hn::Min(smallest, hn::Abs(hn::Load(df, totals + at)));
    return hn::AllFalse(df, smallest < splat(least));
}

bool load_beliefs(const float* llrs, std::size_t count, float* totals)
{
    floats largest = hn::Zero(df);
    std::size_t at = 0;
    for (; at + vector_width <= count; at += vector_width) {
        const floats belief =
            sanitize_llrs(hn::LoadU(df, llrs + at), surest_llr) * splat(belief_per_llr);
        hn::Store(belief, df, totals + at);
        largest = hn::Max(largest, hn::Abs(belief));
    }
    bool any = sum_of(largest) > 0;
    for (; at < count; ++at) {
        totals[at] = belief_of(llrs[at]);
        any = any || totals[at] != 0;
    }
    return any;
}

} // namespace
} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(update_all_checks);
HWY_EXPORT(all_checks_hold);
HWY_EXPORT(all_totals_reach);
HWY_EXPORT(load_beliefs);

namespace {

//! A belief in 0 so large that adding messages leaves it as it is.
constexpr float filler_belief = 1e30F;

} // namespace

tanner_graph::tanner_graph(ldpc_code code)
    : d_code(std::move(code)), d_plan(d_code.plan()),
      d_totals(d_plan.filler_column + 1, filler_belief),
      d_messages(d_plan.circulants.size() * circulant_size +
                 d_plan.gathered_columns.size()),
      d_signs(d_plan.checks.size()), d_scratch(3 * circulant_size * d_plan.largest_degree)
{
}

void tanner_graph::restart(span<const bit> syndrome)
{
    std::fill(d_messages.begin(), d_messages.end(), 0.0F);
    constexpr float sign_of[2] = {0.0F, -0.0F};
    for (std::size_t i = 0; i < d_signs.size(); ++i) {
        const auto check = static_cast<std::size_t>(d_plan.checks[i]);
        d_signs[i] = sign_of[check < syndrome.size() ? syndrome[check] & 1 : 0];
    }
}

bool tanner_graph::load(span<const float> llrs)
{
    return HWY_DYNAMIC_DISPATCH(load_beliefs)(llrs.data(), llrs.size(), d_totals.data());
}

void tanner_graph::iterate()
{
    HWY_DYNAMIC_DISPATCH(update_all_checks)
    ({d_plan, d_totals.data(), d_messages.data(), d_signs.data(), d_scratch.data()});
}

bool tanner_graph::solved(float least_llr) const
{
    return HWY_DYNAMIC_DISPATCH(all_checks_hold)(d_plan, d_totals.data(),
                                                 d_signs.data()) &&
           HWY_DYNAMIC_DISPATCH(all_totals_reach)(d_totals.data(), d_plan.filler_column,
                                                  -least_llr * belief_per_llr);
}

void tanner_graph::decide(span<bit> bits) const
{
    std::transform(d_totals.begin(), d_totals.begin() + bits.size(), bits.begin(),
                   [](float total) { return total < 0; });
}

} // namespace gr::djscc
#endif
