#include <gnuradio/djscc/vlc_decoder_fb.h>

#include "blocks/core/tagged_frame_block.h"

#include <algorithm>
#include <mutex>

namespace gr::djscc {

class vlc_decoder_fb_impl : public vlc_decoder_fb, public tagged_frame_block
{
public:
    // State argmax can find a symbol at every bit.
    vlc_decoder_fb_impl(const vlc_scheme& scheme,
                        const vlc_decoder_options& options,
                        const std::string& length_tag)
        : gr::block("vlc_decoder_fb", no_ports(), no_ports()),
          tagged_frame_block({port_of<float>(scheme.coded_length(scheme.most_bits()))},
                             {port_of<symbol>(scheme.most_bits())},
                             length_tag,
                             on_damage::blank),
          d_decoder(scheme, options), d_model(d_decoder.model())
    {
        publish_stats();
    }

    symbol_model model() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_model;
    }

private:
    void process_frame(frame& io) override
    {
        const vlc_result& result = d_decoder.decode(io.in<float>(0));
        std::copy(result.symbols.begin(), result.symbols.end(),
                  io.out<symbol>(0).begin());
        set_symbols(io, result.symbols.size());
        io.report("iterations", pmt::from_long(result.iterations));
        io.report("frozen_bits", pmt::from_long(static_cast<long>(result.frozen_bits)));
        io.report("ok", result.ok ? pmt::from_bool(*result.ok) : pmt::PMT_NIL);
        const std::lock_guard lock(d_mutex);
        d_model = d_decoder.model();
    }

    void shape_blank(frame& io) override
    {
        set_symbols(io, d_decoder.scheme().frame_symbols());
        io.report("iterations", pmt::from_long(0));
    }

    void set_symbols(frame& io, std::size_t count) const
    {
        io.set_length(0, count);
        io.tag(length_tag(), pmt::from_long(static_cast<long>(count)));
        io.report("symbols", pmt::from_long(static_cast<long>(count)));
    }

    vlc_decoder d_decoder;
    mutable std::mutex d_mutex;
    symbol_model d_model;
};

vlc_decoder_fb::sptr vlc_decoder_fb::make(const vlc_scheme& scheme,
                                          const vlc_decoder_options& options,
                                          const std::string& length_tag)
{
    return gnuradio::make_block_sptr<vlc_decoder_fb_impl>(scheme, options, length_tag);
}

} // namespace gr::djscc
