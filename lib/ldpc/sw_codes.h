#pragma once

#include <gnuradio/djscc/ldpc/sw_design.h>

#include "ldpc/parity_solver.h"

namespace gr::djscc {

//! One source's code. Its columns are the frame's slots, zeros up to a whole block, and
//! the parity.
struct sw_source_code {
    ldpc_code code;
    parity_solver solver;
    std::vector<std::int32_t> sent_positions;
    std::vector<std::int32_t> sent_columns; //!< the column of each bit of a coded frame
};

struct sw_codes {
    std::vector<std::int32_t> slots; //!< see slots_of_positions()
    std::vector<sw_source_code> sources;
};

sw_codes build_sw_codes(const correlation_model& model,
                        const sw_options& options,
                        const sw_layout& layout);

} // namespace gr::djscc
