// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/relay/destination_decoder.h>

#include "relay/repeat_accumulator.h"
#include "relay/scheme_parts.h"
#include "relay/super_trellis.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "relay/matched_decoder.cc"
#include <hwy/foreach_target.h>

#include "trellis/window_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::djscc::HWY_NAMESPACE {

//! Sets rows 0, `to_step`, 2 `to_step`... of `to` to the product of `a`'s and `b`'s rows,
//! stepped likewise. A step of 0 leaves a factor out. `b` passes through fc.
void multiply_rows(std::size_t rows,
                   const float* a,
                   std::size_t a_step,
                   const float* b,
                   std::size_t b_step,
                   float pe,
                   float* to,
                   std::size_t to_step,
                   float limit)
{
    for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t lane = 0; lane < windows; lane += vector_width) {
            floats product =
                a_step ? load(a + row * a_step * row_stride + lane) : splat(1);
            if (b_step) {
                const floats factor = load(b + row * b_step * row_stride + lane);
                product *= pe > 0 ? copy_ratio(factor, splat(pe), splat(1 - pe)) : factor;
            }
            store_repeating(clamp_ratio(product, limit), to + row * to_step * row_stride,
                            lane);
        }
}

} // namespace gr::djscc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::djscc {

HWY_EXPORT(multiply_rows);

namespace {

//! A matched code. Its bits lie in the same order on every link, so it reads no
//! addresses. The chain waits for the outer pass, which brings the other links' news.
class matched_decoder final : public link_decoder
{
public:
    matched_decoder(const matched_graph& graph,
                    const markov_model& model,
                    std::size_t source_bits,
                    bool counts)
        : d_chain(graph), d_source(model, source_bits, graph.bits), d_bits(graph.bits),
          d_own(rows_for(d_bits)),
          d_memory(counts || !is_featureless(model) ? 2 * d_own.rows() : 0),
          d_addresses(rows_in_order(d_memory.rows()))
    {
    }

    source_table& source() override { return d_source.source(); }

    bool start(span<const float> llrs) override
    {
        d_memory.erase();
        d_source.start();
        return d_chain.start(llrs);
    }

    void inner_pass(bool /*exact*/) override {}

    void outer_pass(const information_exchange& exchange, link_messages* seen) override
    {
        const factor other{exchange.other, exchange.pe};
        const factor memory{d_memory.rows() > 0 ? &d_memory : nullptr};
        multiply(memory, other, d_own, 1e15F);
        d_chain.pass(d_own, exchange.exact);
        if (memory.frame) {
            multiply({&d_own}, other, d_memory, max_ratio);
            information_exchange alone;
            alone.information_addresses = d_addresses.data();
            alone.count = exchange.count;
            alone.exact = exchange.exact;
            d_source.pass({alone, &d_memory, d_addresses.data()});
        }
        window_frame& extrinsic = exchange.extrinsic ? *exchange.extrinsic : d_own;
        multiply({&d_own}, memory, extrinsic, 1e15F);
        if (exchange.posterior)
            multiply({&extrinsic}, other, *exchange.posterior, 1e30F);
        if (seen) {
            d_chain.read_messages(seen->coded_prior, seen->coded_extrinsic);
            seen->other.resize(exchange.other ? d_bits : 0);
            if (exchange.other)
                exchange.other->store(seen->other);
            seen->pe = exchange.pe;
        }
    }

private:
    struct factor {
        const window_frame* frame;
        double pe = 0;
    };

    void multiply(factor a, factor b, window_frame& product, float limit) const
    {
        const auto cells = [](factor f) { return f.frame ? f.frame->row(0) : nullptr; };
        const auto step = [&](const window_frame* frame) {
            return frame ? frame->rows() / d_own.rows() : 0;
        };
        HWY_DYNAMIC_DISPATCH(multiply_rows)
        (d_own.rows(), cells(a), step(a.frame), cells(b), step(b.frame),
         static_cast<float>(b.pe), product.row(0), step(&product), limit);
    }

    repeat_accumulator d_chain;
    super_trellis d_source;
    std::size_t d_bits;
    window_frame d_own; //!< what this link's symbols say of each bit
    //! In its even rows, what the source's memory says. Empty if it has none.
    window_frame d_memory;
    std::vector<row_address> d_addresses;
};

} // namespace

std::unique_ptr<link_decoder> make_matched_decoder(const relay_scheme& scheme,
                                                   std::size_t link,
                                                   const markov_model& model,
                                                   bool counts)
{
    return std::make_unique<matched_decoder>(scheme.parts().graph(link), model,
                                             scheme.frame_bits(), counts);
}

} // namespace gr::djscc
#endif
