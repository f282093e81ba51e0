// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/api.h>
#include <gnuradio/sync_block.h>

namespace gr::djscc {

//! Sends real symbols through Gaussian noise and puts out 2 y / variance. See
//! awgn_channel.
class DJSCC_API awgn_channel_ff : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_channel_ff>;

    static sptr make(double snr_db,
                     std::uint64_t seed = 1,
                     std::int64_t fading_bits = 0,
                     double rice_factor = 0);

    virtual double snr_db() const = 0;
    virtual void set_snr_db(double snr_db) = 0;
};

} // namespace gr::djscc
