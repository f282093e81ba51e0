#include <gnuradio/djscc/destination_decoder_fb.h>
#include <gnuradio/djscc/relay/relay_codec.h>
#include <gnuradio/djscc/relay_fb.h>

#include "blocks/core/frame_block.h"

namespace gr::djscc {
namespace {

void publish(const relay_report& report, frame& io)
{
    io.report("iterations", pmt::from_long(report.iterations));
    io.report("converged", pmt::from_bool(report.converged));
    io.report("ok", report.ok ? pmt::from_bool(*report.ok) : pmt::PMT_NIL);
    io.report("pe", report.pe ? pmt::from_double(*report.pe) : pmt::PMT_NIL);
    if (!report.model)
        return;
    const markov_model& model = *report.model;
    if (model.is_simple()) {
        io.report("p1", pmt::from_double(model.p1()));
        io.report("p2", pmt::from_double(model.p2()));
    } else {
        io.report("model", pmt::init_f64vector(model.table().size(), model.table()));
    }
}

} // namespace

class relay_fb_impl : public relay_fb, public frame_block
{
public:
    explicit relay_fb_impl(relay_codec relay)
        : gr::block("relay_fb", no_ports(), no_ports()),
          frame_block({port_of<float>(relay.scheme().coded_bits())},
                      {port_of<bit>(relay.scheme().coded_bits())}),
          d_relay(std::move(relay))
    {
        publish_stats();
    }

private:
    void process(frame& io) override
    {
        publish(d_relay.forward(io.in<float>(0), io.out<bit>(0)), io);
    }

    relay_codec d_relay;
};

class destination_decoder_fb_impl : public destination_decoder_fb, public frame_block
{
public:
    explicit destination_decoder_fb_impl(destination_decoder decoder)
        : gr::block("destination_decoder_fb", no_ports(), no_ports()),
          frame_block(std::vector(2, port_of<float>(decoder.scheme().coded_bits())),
                      {port_of<bit>(decoder.scheme().frame_bits())},
                      1),
          d_decoder(std::move(decoder))
    {
        publish_stats();
    }

private:
    void process(frame& io) override
    {
        publish(d_decoder.decode(io.in<float>(0), io.in<float>(1), io.out<bit>(0)), io);
    }

    destination_decoder d_decoder;
};

relay_fb::sptr relay_fb::make(const relay_scheme& scheme,
                              int iterations,
                              const std::optional<markov_model>& model,
                              int order,
                              const std::vector<std::int64_t>& segments)
{
    return gnuradio::make_block_sptr<relay_fb_impl>(
        relay_codec(scheme, iterations, model, order, segments));
}

destination_decoder_fb::sptr
destination_decoder_fb::make(const relay_scheme& scheme,
                             const std::optional<markov_model>& model,
                             const destination_options& options)
{
    return gnuradio::make_block_sptr<destination_decoder_fb_impl>(
        destination_decoder(scheme, model, options));
}

} // namespace gr::djscc
