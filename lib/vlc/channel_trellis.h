#pragma once

#include <gnuradio/djscc/vlc/punctured_code.h>

#include "trellis/graph_decoder.h"

namespace gr::djscc {

//! The soft-in soft-out decoder of a punctured_code.
class channel_trellis
{
public:
    explicit channel_trellis(const punctured_code& code)
        : d_code(code.code()),
          d_decoder(state_graph::free_bits().encoded_by(d_code, code.parity_outputs())),
          d_end(d_decoder.graph().states())
    {
    }

    //! `llrs` are all that is known of the input bits, with their systematic LLRs.
    void decode(span<const float> llrs,
                const punctured_code::evidence& received,
                span<float> extrinsic,
                span<const frozen_bit> frozen = {})
    {
        const int registers = d_code.states();
        for (int input = 0; input < 2; ++input)
            for (int r = 0; r < registers; ++r)
                d_end[input * registers + r] = received.tail[d_code.next_state(r, input)];
        // Outputs may pass the channel's limit, so as to overrule a bit at that limit.
        constexpr float limit = 3 * punctured_code::llr_limit;
        // Only certain inputs that the parities flatly contradict can leave no path.
        if (!d_decoder.decode({llrs, received.parity, d_end, {}, frozen, false, limit},
                              extrinsic))
            std::fill(extrinsic.begin(), extrinsic.end(), 0);
    }

private:
    convolutional_code d_code;
    graph_decoder d_decoder;
    std::vector<double> d_end;
};

} // namespace gr::djscc
