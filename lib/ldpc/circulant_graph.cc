// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/circulant_graph.h"

#include <algorithm>
#include <new>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/circulant_graph.cc"
#include <hwy/foreach_target.h>

#include "ldpc/min_sum-inl.h"
#include "ldpc/sum_product-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {
namespace {

//! One pass over the layers with the rule `Checks`.
template <typename Checks>
class layer_sweep
{
    using tag = typename Checks::tag;
    using item = hn::TFromD<tag>;
    using items = hn::Vec<tag>;
    using link = circulant_plan::link;
    static constexpr tag d{};
    static constexpr std::size_t width = hn::MaxLanes(d);
    static constexpr std::size_t line = circulant_graph<item>::line;

public:
    HWY_INLINE explicit layer_sweep(const typename circulant_graph<item>::view& graph)
        : d_plan(graph.plan), d_size(graph.plan.size),
          d_layer_items((d_size + line - 1) / line * line), d_rings(graph.rings),
          d_messages(graph.messages), d_signs(graph.signs),
          d_checks(static_cast<Checks*>(graph.scratch))
    {
    }

    HWY_INLINE void update()
    {
        for (const circulant_plan::layer& layer : d_plan.layers) {
            d_links = layer.links;
            if (HWY_LIKELY(layer.merges.empty() && !layer.lacks))
                update_layer();
            else
                layer_sweep(*this).update_uneven_layer(layer);
            d_messages += d_links.size() * d_layer_items;
            d_signs += d_layer_items;
        }
    }

    HWY_INLINE bool checks_hold()
    {
        for (const circulant_plan::layer& layer : d_plan.layers) {
            d_links = layer.resting_links;
            const item hidden = layer.lacks ? swap_total(*layer.lacks, 0) : 0;
            const bool holds = layer_holds();
            if (layer.lacks)
                swap_total(*layer.lacks, hidden);
            if (!holds)
                return false;
            d_signs += d_layer_items;
        }
        return true;
    }

    //! Whether no total is between -least and least.
    HWY_INLINE bool totals_reach(item least) const
    {
        for (std::size_t block = 0; block < d_plan.blocks.size(); ++block)
            for (std::size_t place = 0; place < d_size; place += width) {
                const items total =
                    hn::Load(d, d_rings + block * d_plan.ring_items + place);
                if (any(place,
                        hn::And(total<hn::Set(d, least), total> hn::Set(d, -least))))
                    return false;
            }
        return true;
    }

private:
    HWY_INLINE std::size_t wrapped(std::size_t place) const
    {
        return std::min(place, place - d_size);
    }

    HWY_INLINE items read(std::size_t ring, std::size_t turn, std::size_t place) const
    {
        return hn::LoadU(d, d_rings + ring + wrapped(turn + place));
    }

    HWY_INLINE item* first_message(std::size_t place) const
    {
        return d_messages + place / line * line * d_links.size() + place % line;
    }

    //! Whether a lane within the ring is set.
    HWY_INLINE bool any(std::size_t place, hn::Mask<tag> lanes) const
    {
        return !hn::AllFalse(
            d, hn::And(lanes, hn::FirstN(d, std::min(width, d_size - place))));
    }

    //! Takes in `Count` vectors of checks side by side. Inputs replace the messages.
    template <std::size_t Count>
    HWY_INLINE void take_in(std::size_t place, Checks* checks) const
    {
        item* messages[Count];
        for (std::size_t i = 0; i < Count; ++i) {
            new (checks + i) Checks{hn::Load(d, d_signs + place + i * width)};
            messages[i] = first_message(place + i * width);
        }
        for (std::size_t k = 0; k < d_links.size(); ++k) {
            const link from = d_links[k];
            for (std::size_t i = 0; i < Count; ++i) {
                if (HWY_UNLIKELY((k + 1) % Checks::inputs_between_rescaling == 0))
                    checks[i].rescale();
                const items input =
                    Checks::minus(read(from.from, from.turn, place + i * width),
                                  hn::Load(d, messages[i] + k * line));
                hn::Store(input, d, messages[i] + k * line);
                checks[i].take(input);
            }
        }
        for (std::size_t i = 0; i < Count; ++i)
            checks[i].finish(d_links.size());
    }

    //! The rings' first vector must come last, since it is also stored past their ends.
    template <std::size_t Count, bool First>
    HWY_INLINE void give_out(std::size_t place, const Checks* checks) const
    {
        item* messages[Count];
        for (std::size_t i = 0; i < Count; ++i)
            messages[i] = first_message(place + i * width);
        for (std::size_t k = 0; k < d_links.size(); ++k) {
            item* const ring = d_rings + d_links[k].to + place;
            for (std::size_t i = Count; i-- > 0;) {
                items told;
                const items total =
                    checks[i].give(hn::Load(d, messages[i] + k * line), told);
                hn::Store(told, d, messages[i] + k * line);
                hn::Store(total, d, ring + i * width);
                if (First && i == 0)
                    hn::StoreU(total, d, ring + d_size);
            }
        }
    }

    //! The first `Count` vectors stay in registers, and the others come in pairs.
    template <std::size_t Count>
    HWY_INLINE void update_vectors() const
    {
        for (std::size_t place = Count * width; place < d_size; place += 2 * width) {
            Checks pair[2] = {{hn::Zero(d)}, {hn::Zero(d)}};
            take_in<2>(place, pair);
            new (d_checks + place / width) Checks(pair[0]);
            new (d_checks + place / width + 1) Checks(pair[1]);
        }
        Checks first[2] = {{hn::Zero(d)}, {hn::Zero(d)}};
        take_in<Count>(0, first);
        for (std::size_t place = Count * width; place < d_size; place += 2 * width) {
            const Checks pair[2] = {d_checks[place / width], d_checks[place / width + 1]};
            give_out<2, false>(place, pair);
        }
        give_out<Count, true>(0, first);
    }

    HWY_INLINE void update_layer() const
    {
        if ((d_size + width - 1) / width % 2 == 0)
            update_vectors<2>();
        else
            update_vectors<1>();
    }

    //! A missing one reads a certain 0, and what it writes is undone.
    HWY_NOINLINE void update_uneven_layer(const circulant_plan::layer& layer) const
    {
        for (const circulant_plan::merge& merge : layer.merges)
            std::copy_n(d_rings + merge.ring, d_size + width, d_rings + merge.old);
        item hidden = 0;
        if (layer.lacks) {
            hidden = swap_total(*layer.lacks, std::is_same_v<item, level> ? 127 : 1e30F);
            first_message(layer.lacks->row)[layer.lacks->link * line] = 0;
        }
        update_layer();
        if (layer.lacks)
            set_total(d_links[layer.lacks->link].to, layer.lacks->row, hidden);
        for (const circulant_plan::merge& merge : layer.merges) {
            item* const ring = d_rings + merge.ring;
            for (std::size_t place = 0; place < d_size; place += width) {
                const items change =
                    Checks::minus(read(merge.other, merge.other_turn, place),
                                  read(merge.old, merge.old_turn, place));
                hn::Store(Checks::plus(hn::Load(d, ring + place), change), d,
                          ring + place);
            }
            hn::StoreU(hn::Load(d, ring), d, ring + d_size);
        }
    }

    HWY_INLINE void set_total(std::size_t ring, std::size_t place, item total) const
    {
        d_rings[ring + place] = total;
        if (place < width)
            d_rings[ring + place + d_size] = total;
    }

    HWY_INLINE item swap_total(circulant_plan::gap gap, item total) const
    {
        const link from = d_links[gap.link];
        const std::size_t place = wrapped(from.turn + gap.row);
        const item old = d_rings[from.from + place];
        set_total(from.from, place, total);
        return old;
    }

    HWY_INLINE bool layer_holds() const
    {
        constexpr hn::RebindToSigned<tag> di;
        for (std::size_t place = 0; place < d_size; place += width) {
            items sum = hn::Load(d, d_signs + place);
            for (const link& each : d_links)
                sum = hn::Xor(sum, read(each.from, each.turn, place));
            if (any(place, hn::RebindMask(d, hn::BitCast(di, sum) < hn::Zero(di))))
                return false;
        }
        return true;
    }

    const circulant_plan& d_plan;
    const std::size_t d_size;
    const std::size_t d_layer_items;
    item* const d_rings;
    item* d_messages;
    const item* d_signs;
    Checks* const d_checks;
    span<const link> d_links;
};

void update_beliefs(const circulant_graph<float>::view& graph)
{
    layer_sweep<sum_product_checks>(graph).update();
}

bool beliefs_solve(const circulant_graph<float>::view& graph)
{
    layer_sweep<sum_product_checks> sweep(graph);
    return sweep.checks_hold() && sweep.totals_reach(-faintest_llr * belief_per_llr);
}

void update_levels(const circulant_graph<level>::view& graph)
{
    layer_sweep<min_sum_checks<64>>(graph).update();
}

bool levels_solve(const circulant_graph<level>::view& graph)
{
    layer_sweep<min_sum_checks<64>> sweep(graph);
    return sweep.checks_hold() && sweep.totals_reach(1);
}

} // namespace
} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(update_beliefs);
HWY_EXPORT(beliefs_solve);
HWY_EXPORT(update_levels);
HWY_EXPORT(levels_solve);

namespace {

template <typename Item>
void copy_spaced(const Item* from,
                 std::size_t from_step,
                 std::size_t count,
                 Item* to,
                 std::size_t to_step)
{
    if (from_step == 1 && to_step == 1) {
        std::copy_n(from, count, to);
        return;
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < count; ++i)
        to[i * to_step] = from[i * from_step];
}

} // namespace

template <typename Item>
circulant_graph<Item>::circulant_graph(const circulant_plan& plan)
    : d_plan(plan), d_layer_items((plan.size + line - 1) / line * line),
      d_rings(plan.rings * plan.ring_items), d_messages(plan.links * d_layer_items),
      d_signs(plan.layers.size() * d_layer_items), d_scratch(4 * d_layer_items)
{
}

template <typename Item>
void circulant_graph<Item>::set_totals(const Item* totals)
{
    Item* ring = d_rings.data();
    for (const auto [columns, shift] : d_plan.blocks) {
        const Item* const first = totals + columns.first;
        const std::size_t rest = d_plan.size - shift;
        copy_spaced(first + std::size_t{shift} * columns.step, columns.step, rest, ring,
                    1);
        copy_spaced(first, columns.step, shift, ring + rest, 1);
        std::copy_n(ring, std::min<std::size_t>(line, d_plan.size), ring + d_plan.size);
        ring += d_plan.ring_items;
    }
}

template <typename Item>
void circulant_graph<Item>::get_totals(Item* totals) const
{
    const Item* ring = d_rings.data();
    for (const auto [columns, shift] : d_plan.blocks) {
        Item* const first = totals + columns.first;
        const std::size_t rest = d_plan.size - shift;
        copy_spaced(ring, 1, rest, first + std::size_t{shift} * columns.step,
                    columns.step);
        copy_spaced(ring + rest, 1, shift, first, columns.step);
        ring += d_plan.ring_items;
    }
}

template <typename Item>
void circulant_graph<Item>::restart(span<const bit> syndrome)
{
    std::fill(d_messages.begin(), d_messages.end(), Item{0});
    bit any = 0;
    for (const bit sum : syndrome)
        any |= sum;
    if (any == 0) {
        if (!std::exchange(d_signs_are_clear, true))
            std::fill(d_signs.begin(), d_signs.end(), Item{0});
        return;
    }
    d_signs_are_clear = false;
    Item* signs = d_signs.data();
    const std::size_t size = d_plan.size;
    for (const circulant_plan::layer& layer : d_plan.layers) {
        const auto [first, step] = layer.rows;
        for (std::size_t place = 0; place < size; ++place)
            signs[place] = -(syndrome[first + place * step] & 1);
        signs += d_layer_items;
    }
}

template <typename Item>
typename circulant_graph<Item>::view circulant_graph<Item>::parts()
{
    return {d_plan, d_rings.data(), d_messages.data(), d_signs.data(), d_scratch.data()};
}

template <typename Item>
void circulant_graph<Item>::iterate()
{
    d_work.add(d_messages.size() / 4 + d_signs.size());
    if constexpr (std::is_same_v<Item, level>)
        HWY_DYNAMIC_DISPATCH(update_levels)(parts());
    else
        HWY_DYNAMIC_DISPATCH(update_beliefs)(parts());
}

template <typename Item>
bool circulant_graph<Item>::solved()
{
    if constexpr (std::is_same_v<Item, level>)
        return HWY_DYNAMIC_DISPATCH(levels_solve)(parts());
    else
        return HWY_DYNAMIC_DISPATCH(beliefs_solve)(parts());
}

template class circulant_graph<float>;
template class circulant_graph<level>;

} // namespace gr::djscc
#endif
