// The blocks that work an item at a time: sources and quantisers.

#include <gnuradio/djscc/dequantizer_bf.h>
#include <gnuradio/djscc/gauss_markov_source_f.h>
#include <gnuradio/djscc/quantizer_fb.h>
#include <gnuradio/djscc/source/symbol_source.h>
#include <gnuradio/djscc/symbol_source_b.h>
#include <gnuradio/io_signature.h>

#include "blocks/core/source_block.h"

namespace gr::djscc {

template <typename Interface, typename In, typename Out, auto Convert>
class quantizer_block : public Interface
{
public:
    quantizer_block(const char* name, const quantizer& cells)
        : gr::sync_block(name,
                         gr::io_signature::make(1, 1, sizeof(In)),
                         gr::io_signature::make(1, 1, sizeof(Out))),
          d_cells(cells)
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const auto count = static_cast<std::size_t>(noutput_items);
        (d_cells.*Convert)({static_cast<const In*>(input_items[0]), count},
                           {static_cast<Out*>(output_items[0]), count});
        return noutput_items;
    }

private:
    const quantizer d_cells;
};

symbol_source_b::sptr symbol_source_b::make(const symbol_model& model,
                                            std::uint64_t seed,
                                            std::int64_t frame_symbols)
{
    return gnuradio::make_block_sptr<
        source_block<symbol_source_b, symbol_source, symbol>>(
        "symbol_source_b", symbol_source(model, seed, frame_symbols));
}

gauss_markov_source_f::sptr gauss_markov_source_f::make(double correlation,
                                                        std::uint64_t seed,
                                                        std::int64_t frame_symbols)
{
    using block = source_block<gauss_markov_source_f, gauss_markov_source, float>;
    return gnuradio::make_block_sptr<block>(
        "gauss_markov_source_f", gauss_markov_source(correlation, seed, frame_symbols));
}

quantizer_fb::sptr quantizer_fb::make(int levels, double low, double high)
{
    using block = quantizer_block<quantizer_fb, float, symbol, &quantizer::quantize>;
    return gnuradio::make_block_sptr<block>("quantizer_fb", quantizer(levels, low, high));
}

dequantizer_bf::sptr dequantizer_bf::make(int levels, double low, double high)
{
    using block = quantizer_block<dequantizer_bf, symbol, float, &quantizer::reconstruct>;
    return gnuradio::make_block_sptr<block>("dequantizer_bf",
                                            quantizer(levels, low, high));
}

} // namespace gr::djscc
