#pragma once

#include "relay/super_trellis.h"
#include "trellis/window_accumulator.h"
#include "trellis/window_permutation.h"

namespace gr::djscc {

//! The two decoders of one link, and the messages between them.
class link_decoder
{
public:
    //! `permutation` must outlive the decoder.
    link_decoder(super_trellis outer,
                 const window_permutation& permutation,
                 accumulator inner)
        : d_permutation(permutation), d_messages(permutation.far_rows().size()),
          d_inner(d_messages.rows(), inner), d_outer(std::move(outer))
    {
    }

    source_table& source() { return d_outer.source(); }

    //! Starts a frame from its channel LLRs. Returns whether any is not an erasure.
    bool start(span<const float> llrs)
    {
        d_messages.erase();
        d_outer.start();
        return d_inner.start(llrs);
    }

    //! The first half of a horizontal iteration.
    void inner_pass(bool exact)
    {
        d_inner.pass(d_messages, d_permutation.far_rows(), exact);
        d_permutation.send_near(d_messages);
    }

    //! The second half. It can be repeated until it answers. The link fills in `coded`.
    void outer_pass(outer_exchange exchange)
    {
        exchange.coded = &d_messages;
        exchange.coded_addresses = d_permutation.near_rows().data();
        d_outer.pass(exchange);
        if (exchange.answer)
            d_permutation.send_far(d_messages);
    }

private:
    const window_permutation& d_permutation;
    window_frame d_messages;
    window_accumulator d_inner;
    super_trellis d_outer;
};

} // namespace gr::djscc
