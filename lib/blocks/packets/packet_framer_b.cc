// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/packet_framer_b.h>

#include <gnuradio/block_registry.h>
#include <gnuradio/djscc/packets/packet_framer.h>
#include <gnuradio/io_signature.h>

#include "blocks/core/work_guard.h"
#include "blocks/packets/whole_frames.h"
#include "core/checks.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <utility>

namespace gr::djscc {

class packet_framer_b_impl : public packet_framer_b
{
public:
    explicit packet_framer_b_impl(packet_framer framer)
        : gr::sync_block("packet_framer_b",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(bit))),
          d_framer(std::move(framer))
    {
        work_on_whole_frames(*this, d_framer.format());
        message_port_register_in(d_port);
        // Only _post() leads here. This block's own thread must never be held.
        set_msg_handler(d_port, [this](const pmt::pmt_t& pdu) { take(pdu, false); });
    }

    void set_wait(double wait) override { set(d_wait, checked("wait", wait, 0, 1e6)); }
    void set_hold(double hold) override { set(d_hold, checked("hold", hold, 0, 1e6)); }

    void set_queue_bytes(std::int64_t queue_bytes) override
    {
        set(d_queue_bytes, checked("queue_bytes", queue_bytes, 1, 1LL << 32));
    }

    std::uint64_t packets() const override { return get(d_packets); }
    std::uint64_t dropped_packets() const override { return get(d_dropped); }
    std::uint64_t refused_messages() const override { return get(d_refused); }

    std::uint64_t queued_bytes() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_framer.queued_bytes();
    }

    //! Takes PDUs in their sender's thread, past GNU Radio's queue, which has no bound.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (!pmt::eq(port, d_port))
            return gr::sync_block::post(port, message);
        take(message, true);
        wake();
    }

    bool start() override
    {
        set(d_running, true);
        return true;
    }

    bool stop() override
    {
        const std::lock_guard lock(d_mutex);
        d_running = false;
        d_room.notify_all();
        log_drops();
        if (const std::size_t left = d_framer.ready_frames() + d_framer.part_filled())
            d_logger->warn("stopped with frames not yet sent: {}", left);
        return true;
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        const std::lock_guard lock(d_mutex);
        // A part-filled frame goes on filling for as long as others are ahead of it.
        double sleep = longest_sleep;
        if (d_framer.ready_frames() == 0 && d_framer.part_filled()) {
            sleep = std::min(sleep, d_wait - seconds_since(d_opened));
            if (sleep <= 0 || finished())
                got_through(*d_logger, cost, [&] { d_framer.flush(); });
        }

        const span<bit> out(static_cast<bit*>(output_items[0]), noutput_items);
        const std::size_t frame_bits = d_framer.format().frame_bits();
        std::size_t written = 0;
        while (written + frame_bits <= out.size() &&
               d_framer.pop(out.subspan(written, frame_bits)))
            written += frame_bits;
        d_room.notify_all();

        if (seconds_since(d_logged_at) >= log_period)
            log_drops();
        // After a call with no output, the scheduler sleeps this long or until wake().
        if (written == 0)
            set_blkd_input_timer_value(static_cast<unsigned>(std::ceil(1000 * sleep)));
        return static_cast<int>(written);
    }

private:
    static constexpr auto cost = "packets may be lost";

    using clock = std::chrono::steady_clock;
    using seconds = std::chrono::duration<double>;

    static constexpr double longest_sleep = 0.25;
    static constexpr double log_period = 1;

    static double seconds_since(clock::time_point then)
    {
        return seconds(clock::now() - then).count();
    }

    static span<const std::uint8_t> bytes_of(const pmt::pmt_t& pdu)
    {
        if (!pmt::is_pair(pdu) || !pmt::is_uniform_vector(pmt::cdr(pdu)))
            throw std::invalid_argument(
                "it is no PDU; it must be a pair of metadata and a u8vector");
        if (!pmt::is_u8vector(pmt::cdr(pdu)))
            throw std::invalid_argument(
                "its items are not bytes; it must hold a u8vector");
        std::size_t length = 0;
        const std::uint8_t* bytes = pmt::u8vector_elements(pmt::cdr(pdu), length);
        return {bytes, length};
    }

    void take(const pmt::pmt_t& pdu, bool may_hold)
    {
        std::unique_lock lock(d_mutex);
        span<const std::uint8_t> packet;
        try {
            packet = bytes_of(pdu);
            d_framer.check(packet.size());
        } catch (const std::invalid_argument& error) {
            ++d_refused;
            d_logger->error("refused a message: {}", error.what());
            return;
        }

        const auto fits = [&] {
            const auto queued = static_cast<std::int64_t>(d_framer.queued_bytes());
            return queued == 0 ||
                   queued + static_cast<std::int64_t>(packet.size()) <= d_queue_bytes;
        };
        // A held packet is kept if the flowgraph stops, since lock() stops it too.
        const bool holds = may_hold && d_running && d_hold > 0;
        if (!(holds ? d_room.wait_for(lock, seconds(d_hold),
                                      [&] { return fits() || !d_running; })
                    : fits())) {
            if (++d_dropped == 1 || seconds_since(d_logged_at) >= log_period)
                log_drops();
            return;
        }

        const bool was_open = d_framer.part_filled();
        const std::size_t ready = d_framer.ready_frames();
        ++(got_through(*d_logger, cost, [&] { d_framer.add(packet); }) ? d_packets
                                                                       : d_dropped);
        if (!was_open || d_framer.ready_frames() != ready)
            d_opened = clock::now();
    }

    void log_drops()
    {
        if (d_dropped == d_logged_drops)
            return;
        d_logger->warn("the queue of {} bytes is full; packets dropped so far: {}",
                       d_queue_bytes, d_dropped);
        d_logged_drops = d_dropped;
        d_logged_at = clock::now();
    }

    void wake() { global_block_registry.notify_blk(symbol_name()); }

    template <typename T>
    void set(T& member, T value)
    {
        {
            const std::lock_guard lock(d_mutex);
            member = value;
        }
        d_room.notify_all();
    }

    std::uint64_t get(const std::uint64_t& member) const
    {
        const std::lock_guard lock(d_mutex);
        return member;
    }

    const pmt::pmt_t d_port = pmt::intern("pdus");
    mutable std::mutex d_mutex;
    std::condition_variable d_room;
    packet_framer d_framer;
    double d_wait = 0;
    double d_hold = 0;
    std::int64_t d_queue_bytes = 0;
    bool d_running = false;
    clock::time_point d_opened; //!< when the part-filled frame got its first byte
    clock::time_point d_logged_at;
    std::uint64_t d_packets = 0;
    std::uint64_t d_dropped = 0;
    std::uint64_t d_logged_drops = 0;
    std::uint64_t d_refused = 0;
};

packet_framer_b::sptr packet_framer_b::make(std::int64_t frame_bits,
                                            double wait,
                                            std::int64_t queue_bytes,
                                            double hold,
                                            std::optional<std::int64_t> stream)
{
    const auto block = gnuradio::make_block_sptr<packet_framer_b_impl>(
        packet_framer(frame_bits, stream));
    block->set_wait(wait);
    block->set_queue_bytes(queue_bytes);
    block->set_hold(hold);
    return block;
}

} // namespace gr::djscc
