// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "core/work_meter.h"
#include "ldpc/circulant_plan.h"
#include "ldpc/level.h"

namespace gr::djscc {

/*!
 * \brief The state of layered decoding of one frame, for a matrix with a circulant_plan.
 *
 * It runs sum-product if `Item` is float, a belief, and min-sum if it is `level`.
 */
template <typename Item>
class circulant_graph
{
public:
    explicit circulant_graph(const circulant_plan& plan);

    //! Sets the totals, from one for each column.
    void set_totals(const Item* totals);
    void get_totals(Item* totals) const;

    //! Forgets all messages. The checks must sum to `syndrome`, or to 0 if it is empty.
    void restart(span<const bit> syndrome);

    //! Updates every check once. It is an interruption point.
    void iterate();

    //! Whether every check holds and no bit is erased.
    bool solved();

    //! What the kernels work on.
    struct view {
        const circulant_plan& plan;
        Item* rings;
        Item* messages;
        const Item* signs;
        void* scratch;
    };

    //! The items in a cache line. A layer's messages are a line for each link, then
    //! another for each, and so on.
    static constexpr std::size_t line = 64 / sizeof(Item);

private:
    view parts();

    const circulant_plan& d_plan;
    std::size_t d_layer_items; //!< the size in whole lines
    aligned_vector<Item> d_rings;
    aligned_vector<Item> d_messages;
    aligned_vector<Item> d_signs; //!< for each check, negative if it must sum to 1
    aligned_vector<Item> d_scratch;
    bool d_signs_are_clear = true;
    work_meter d_work;
};

extern template class circulant_graph<float>;
extern template class circulant_graph<level>;

} // namespace gr::djscc
