#pragma once

#include <gnuradio/block.h>
#include <gnuradio/djscc/relay/destination_decoder.h>

namespace gr::djscc {

/*!
 * \brief Applies fc to the LLRs on input 0. See fc_updater.
 *
 * Given no pe, it needs the other copy's LLRs on input 1. It tags and reports `pe`.
 */
class DJSCC_API fc_updater_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fc_updater_ff>;

    static sptr make(std::int64_t frame_bits,
                     std::optional<double> pe = std::nullopt,
                     pe_estimator estimator = pe_estimator::likelihood);
};

} // namespace gr::djscc
