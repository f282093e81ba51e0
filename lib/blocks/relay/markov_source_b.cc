#include <gnuradio/djscc/markov_source_b.h>
#include <gnuradio/djscc/source/markov_source.h>
#include <gnuradio/io_signature.h>

namespace gr::djscc {

class markov_source_b_impl : public markov_source_b
{
public:
    markov_source_b_impl(const markov_model& model, std::uint64_t seed)
        : gr::sync_block("markov_source_b",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(bit))),
          d_source(model, seed)
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        d_source.generate({static_cast<bit*>(output_items[0]),
                           static_cast<std::size_t>(noutput_items)});
        return noutput_items;
    }

private:
    markov_source d_source;
};

markov_source_b::sptr markov_source_b::make(const markov_model& model, std::uint64_t seed)
{
    return gnuradio::make_block_sptr<markov_source_b_impl>(model, seed);
}

} // namespace gr::djscc
