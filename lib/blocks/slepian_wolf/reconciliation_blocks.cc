// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/reconciliation_receiver_fb.h>
#include <gnuradio/djscc/reconciliation_sender_bb.h>

#include "blocks/slepian_wolf/conversing_block.h"
#include "core/checks.h"

namespace gr::djscc {

class reconciliation_sender_bb_impl : public reconciliation_sender_bb,
                                      public conversing_block
{
public:
    reconciliation_sender_bb_impl(const reconciliation_scheme& scheme,
                                  bool track,
                                  std::optional<std::int64_t> max_leaked_bits,
                                  double timeout)
        : gr::block("reconciliation_sender_bb", no_ports(), no_ports()),
          conversing_block(
              unpacked_port(scheme.frame_bits()), true, "requests", "answers", timeout),
          d_scheme(scheme), d_track(track), d_max_leaked_bits(max_leaked_bits)
    {
        if (max_leaked_bits && *max_leaked_bits < 0)
            reject("max_leaked_bits", *max_leaked_bits, "0 or more");
    }

private:
    void process(frame& io) override
    {
        const std::uint64_t number = take_frame_number();
        // A frame that is not to be trusted is refused, so that it fails at both ends.
        reconciliation_sender sender(
            d_scheme, io.in<bit>(0),
            {d_hint, io.has_error() ? 0 : d_max_leaked_bits, number});
        for (auto deadline = clock::time_point::max(); !sender.outcome().done;) {
            const auto request = receive(deadline);
            if (!request)
                break;
            const auto begun = reconciliation_sender::frame_begun_by(*request);
            if (begun && *begun > number) {
                put_back(*request);
                break;
            }
            reconciliation_message answer;
            if (accepted([&] { answer = sender.next(*request); }))
                deadline = after(1);
            if (!answer.empty())
                send(answer);
        }
        if (d_track && sender.outcome().ok)
            d_hint = sender.outcome().flip_probability;
        std::copy_n(io.in<bit>(0).begin(), io.out<bit>(0).size(), io.out<bit>(0).begin());
        report(io, sender.outcome());
    }

    const reconciliation_scheme d_scheme;
    const bool d_track;
    const std::optional<std::int64_t> d_max_leaked_bits;
    std::optional<double> d_hint;
};

class reconciliation_receiver_fb_impl : public reconciliation_receiver_fb,
                                        public conversing_block
{
public:
    reconciliation_receiver_fb_impl(const reconciliation_scheme& scheme, double timeout)
        : gr::block("reconciliation_receiver_fb", no_ports(), no_ports()),
          conversing_block(
              port_of<float>(scheme.frame_bits()), false, "answers", "requests", timeout),
          d_scheme(scheme)
    {
    }

private:
    static constexpr int tries = 10;

    void process(frame& io) override
    {
        const std::uint64_t number = take_frame_number();
        reconciliation_receiver receiver(d_scheme, io.in<float>(0),
                                         {std::nullopt, number});
        for (int failures = 0; failures < tries && !receiver.outcome().done;) {
            send(receiver.request());
            failures = takes_answer(receiver) ? 0 : failures + 1;
            if (failures > 0 && partner_finished())
                break;
        }
        if (receiver.outcome().done)
            send(receiver.request());
        const span<bit> out = io.out<bit>(0);
        std::fill(std::copy(receiver.bits().begin(), receiver.bits().end(), out.begin()),
                  out.end(), 0);
        report(io, receiver.outcome());
        io.report("iterations", pmt::from_long(receiver.iterations()));
    }

    bool takes_answer(reconciliation_receiver& receiver)
    {
        const auto deadline = after(1.0 / tries);
        while (const auto answer = receive(deadline))
            if (accepted([&] { receiver.take(*answer); }))
                return true;
        return false;
    }

    const reconciliation_scheme d_scheme;
};

reconciliation_sender_bb::sptr
reconciliation_sender_bb::make(const reconciliation_scheme& scheme,
                               bool track,
                               std::optional<std::int64_t> max_leaked_bits,
                               double timeout)
{
    return gnuradio::make_block_sptr<reconciliation_sender_bb_impl>(
        scheme, track, max_leaked_bits, timeout);
}

reconciliation_receiver_fb::sptr
reconciliation_receiver_fb::make(const reconciliation_scheme& scheme, double timeout)
{
    return gnuradio::make_block_sptr<reconciliation_receiver_fb_impl>(scheme, timeout);
}

} // namespace gr::djscc
