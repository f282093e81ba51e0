// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "core/work_meter.h"
#include "ldpc/layer_plan.h"
#include "ldpc/level.h"

namespace gr::djscc {

//! The state of layered min-sum decoding of one frame, for any matrix. It is used like a
//! circulant_graph, and follows a layer_plan as tanner_graph does.
class level_graph
{
public:
    explicit level_graph(const ldpc_code& code);

    void set_totals(const level* totals);
    void get_totals(level* totals) const;
    void restart(span<const bit> syndrome);
    void iterate();
    bool solved();

    //! What the kernels work on.
    struct view {
        const layer_plan& plan;
        level* totals;
        level* messages;
        const level* signs;
        level* scratch;
    };

private:
    view parts();

    std::size_t d_bits;
    const layer_plan& d_plan;
    aligned_vector<level> d_totals;
    aligned_vector<level> d_messages;
    aligned_vector<level> d_signs; //!< for each check, negative if it must sum to 1
    aligned_vector<level> d_scratch;
    work_meter d_work;
};

} // namespace gr::djscc
