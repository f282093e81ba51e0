#include <gnuradio/djscc/burst_transmitter_bc.h>

#include "blocks/core/tagged_frame_block.h"
#include "blocks/modem/streams.h"
#include "core/checks.h"

namespace gr::djscc {
namespace {

//! Numbers, shapes and tags the bursts, for both kinds of input.
class burst_sender
{
public:
    burst_sender(burst_transmitter transmitter,
                 const std::string& length_tag,
                 const burst_timing& timing)
        : d_transmitter(std::move(transmitter)),
          d_length_tag(checked_length_tag(length_tag)), d_timing(timing)
    {
        checked("gap", timing.gap, 0, 1 << 24);
        checked("start_time", timing.start_time.value_or(0), 0, 1e12);
        checked("reply_delay", timing.reply_delay.value_or(0), 0, 1e6);
        checked("period", timing.period, timing.start_time ? 1e-9 : 0, 1e6);
        if (timing.start_time && timing.reply_delay)
            reject("reply_delay", *timing.reply_delay, "left out if start_time is given");
    }

    std::size_t samples_for(std::size_t bits) const
    {
        return d_transmitter.format().burst_samples(static_cast<std::int64_t>(bits)) +
               d_timing.gap;
    }

    void send(frame& io)
    {
        const auto bits = io.in<bit>(0);
        const auto samples = io.out<sample>(0).first(samples_for(bits.size()));
        const auto burst = samples.first(samples.size() - d_timing.gap);
        const auto given = count_in(io.input_tag("frame_number").value_or(pmt::PMT_F));
        d_transmitter.transmit(bits, given.value_or(d_sent), burst);
        std::fill(burst.end(), samples.end(), sample());
        io.set_length(0, samples.size());
        io.tag(d_length_tag, pmt::from_long(static_cast<long>(samples.size())));

        const auto heard =
            modem::radio_time::from(io.input_tag("rx_time").value_or(pmt::PMT_F));
        if (d_timing.start_time)
            io.tag("tx_time", modem::radio_time{0, *d_timing.start_time}.tag_after(
                                  static_cast<double>(d_sent) * d_timing.period));
        else if (d_timing.reply_delay && heard)
            io.tag("tx_time", heard->tag_after(*d_timing.reply_delay));
        ++d_sent;
    }

private:
    burst_transmitter d_transmitter;
    std::string d_length_tag;
    burst_timing d_timing;
    std::uint64_t d_sent = 0;
};

class fixed_burst_transmitter : public burst_transmitter_bc, public frame_block
{
public:
    fixed_burst_transmitter(const burst_sender& sender, std::size_t bits)
        : gr::block("burst_transmitter_bc", no_ports(), no_ports()),
          frame_block({port_of<bit>(bits)}, {port_of<sample>(sender.samples_for(bits))}),
          d_sender(sender)
    {
    }

private:
    void process(frame& io) override { d_sender.send(io); }

    burst_sender d_sender;
};

class tagged_burst_transmitter : public burst_transmitter_bc, public tagged_frame_block
{
public:
    tagged_burst_transmitter(const burst_sender& sender,
                             std::size_t bits,
                             const std::string& length_tag)
        : gr::block("burst_transmitter_bc", no_ports(), no_ports()),
          tagged_frame_block({port_of<bit>(bits)},
                             {port_of<sample>(sender.samples_for(bits))},
                             length_tag),
          d_sender(sender)
    {
    }

private:
    void process_frame(frame& io) override { d_sender.send(io); }

    burst_sender d_sender;
};

} // namespace

burst_transmitter_bc::sptr burst_transmitter_bc::make(const burst_format& format,
                                                      std::int64_t frame_bits,
                                                      int station,
                                                      double amplitude,
                                                      bool tagged,
                                                      const std::string& length_tag,
                                                      const burst_timing& timing)
{
    const auto bits = checked("frame_bits", frame_bits, 1, burst_header::max_bits);
    const burst_sender sender(burst_transmitter(format, station, amplitude), length_tag,
                              timing);
    if (tagged)
        return gnuradio::make_block_sptr<tagged_burst_transmitter>(sender, bits,
                                                                   length_tag);
    return gnuradio::make_block_sptr<fixed_burst_transmitter>(sender, bits);
}

} // namespace gr::djscc
