#include <gnuradio/djscc/accumulator_decoder_ff.h>
#include <gnuradio/djscc/fc_updater_ff.h>
#include <gnuradio/djscc/relay/stages.h>
#include <gnuradio/djscc/super_trellis_decoder_ff.h>

#include "blocks/core/frame_block.h"

namespace gr::djscc {

class accumulator_decoder_ff_impl : public accumulator_decoder_ff, public frame_block
{
public:
    explicit accumulator_decoder_ff_impl(std::unique_ptr<accumulator_decoder> decoder)
        : gr::block("accumulator_decoder_ff", no_ports(), no_ports()),
          frame_block(std::vector(2, port_of<float>(decoder->frame_bits())),
                      {port_of<float>(decoder->frame_bits())},
                      1),
          d_decoder(std::move(decoder))
    {
    }

private:
    void process(frame& io) override
    {
        d_decoder->decode(io.in<float>(0), io.in<float>(1), io.out<float>(0));
    }

    std::unique_ptr<accumulator_decoder> d_decoder;
};

class super_trellis_decoder_ff_impl : public super_trellis_decoder_ff, public frame_block
{
public:
    super_trellis_decoder_ff_impl(std::unique_ptr<super_trellis_decoder> decoder,
                                  std::size_t bits)
        : gr::block("super_trellis_decoder_ff", no_ports(), no_ports()),
          frame_block(
              {port_of<float>(2 * bits), port_of<float>(bits)},
              {port_of<float>(2 * bits), port_of<float>(bits), port_of<float>(bits)},
              1,
              2),
          d_decoder(std::move(decoder))
    {
    }

private:
    void process(frame& io) override
    {
        d_decoder->decode(io.in<float>(0), io.in<float>(1), io.out<float>(0),
                          io.out<float>(1), io.out<float>(2));
    }

    std::unique_ptr<super_trellis_decoder> d_decoder;
};

class fc_updater_ff_impl : public fc_updater_ff, public frame_block
{
public:
    fc_updater_ff_impl(std::unique_ptr<fc_updater> updater, bool needs_other)
        : gr::block("fc_updater_ff", no_ports(), no_ports()),
          frame_block(std::vector(2, port_of<float>(updater->frame_bits())),
                      {port_of<float>(updater->frame_bits())},
                      needs_other ? 0 : 1),
          d_updater(std::move(updater))
    {
        publish_stats();
    }

private:
    void process(frame& io) override
    {
        io.report("pe", pmt::from_double(d_updater->update(
                            io.in<float>(0), io.in<float>(1), io.out<float>(0))));
    }

    std::unique_ptr<fc_updater> d_updater;
};

accumulator_decoder_ff::sptr accumulator_decoder_ff::make(std::int64_t frame_bits,
                                                          int doping)
{
    return gnuradio::make_block_sptr<accumulator_decoder_ff_impl>(
        std::make_unique<accumulator_decoder>(frame_bits, doping));
}

super_trellis_decoder_ff::sptr super_trellis_decoder_ff::make(std::int64_t frame_bits,
                                                              const markov_model& model,
                                                              int feedback,
                                                              int forward)
{
    return gnuradio::make_block_sptr<super_trellis_decoder_ff_impl>(
        std::make_unique<super_trellis_decoder>(frame_bits, model, feedback, forward),
        frame_bits);
}

fc_updater_ff::sptr fc_updater_ff::make(std::int64_t frame_bits,
                                        std::optional<double> pe,
                                        pe_estimator estimator)
{
    return gnuradio::make_block_sptr<fc_updater_ff_impl>(
        std::make_unique<fc_updater>(frame_bits, pe, estimator), !pe);
}

} // namespace gr::djscc
