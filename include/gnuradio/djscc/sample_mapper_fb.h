// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/samples/sample_model.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::djscc {

//! Turns each sample into its bits. The model's levels span -1 to 1, as those of a WAV
//! file do. What lies beyond is clipped, and NaN is 0.
class DJSCC_API sample_mapper_fb : virtual public gr::sync_interpolator
{
public:
    using sptr = std::shared_ptr<sample_mapper_fb>;

    static sptr make(const sample_model& model);
};

} // namespace gr::djscc
