// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/core/frame_block.h"

#include "blocks/core/alphabet.h"
#include "blocks/core/tag_keys.h"
#include "blocks/core/tag_values.h"
#include "blocks/core/work_guard.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <cstring>
#include <utility>

namespace gr::djscc {
namespace {

//! A call hands on its frames once they hold this many items, so that short frames share
//! the scheduler's cost and long ones do not wait for each other.
constexpr std::size_t items_per_call = 8192;

gr::io_signature::sptr signature_of(const std::vector<frame_port>& ports, int optional)
{
    std::vector<int> sizes;
    sizes.reserve(ports.size());
    for (const frame_port& port : ports)
        sizes.push_back(static_cast<int>(port.item_size));
    const auto count = static_cast<int>(ports.size());
    return gr::io_signature::makev(count - optional, count, sizes);
}

std::size_t longest_frame(const std::vector<frame_port>& ports)
{
    std::size_t longest = 1;
    for (const frame_port& port : ports)
        longest = std::max(longest, port.items);
    return longest;
}

bool has_key(const std::vector<gr::tag_t>& tags, const pmt::pmt_t& key)
{
    return std::any_of(tags.begin(), tags.end(),
                       [&](const gr::tag_t& tag) { return pmt::eq(tag.key, key); });
}

gr::tag_t
make_tag(const pmt::pmt_t& key, const pmt::pmt_t& value, const pmt::pmt_t& source)
{
    gr::tag_t tag;
    tag.key = key;
    tag.value = value;
    tag.srcid = source;
    return tag;
}

} // namespace

std::optional<pmt::pmt_t> frame::input_tag(const std::string& key) const
{
    for (std::size_t port = 0; port < d_input_tags.size(); ++port)
        if (auto value = input_tag(port, key))
            return value;
    return std::nullopt;
}

std::optional<pmt::pmt_t> frame::input_tag(std::size_t port, const std::string& key) const
{
    const pmt::pmt_t symbol = pmt::intern(key);
    for (const gr::tag_t& tag : d_input_tags.at(port))
        if (pmt::eq(tag.key, symbol))
            return tag.value;
    return std::nullopt;
}

frame_block::frame_block(std::vector<frame_port> inputs,
                         std::vector<frame_port> outputs,
                         int optional_inputs,
                         int optional_outputs)
    : d_inputs(std::move(inputs)), d_outputs(std::move(outputs))
{
    set_input_signature(signature_of(d_inputs, optional_inputs));
    set_output_signature(signature_of(d_outputs, optional_outputs));
    set_tag_propagation_policy(TPP_DONT);
    // From these two the scheduler sizes the buffers on both sides for two frames.
    set_output_multiple(static_cast<int>(longest_frame(d_outputs)));
    set_relative_rate(longest_frame(d_outputs), longest_frame(d_inputs));
    for (const frame_port& port : d_inputs)
        d_states.push_back({packet_cutter(port.items), {}, {}, {}});
}

void frame_block::publish_stats()
{
    d_stats_port = pmt::intern("stats");
    message_port_register_out(d_stats_port);
}

void frame_block::measure_any_packets()
{
    for (input_state& input : d_states)
        input.cutter.make_lenient();
}

frame_block::extent
frame_block::next_extent(std::size_t port, std::uint64_t start, std::size_t available)
{
    input_state& input = d_states[port];
    input.cut = input.cutter.next(start, available, input.end == start + available,
                                  [&](std::size_t items) {
                                      std::vector<gr::tag_t> tags;
                                      get_tags_in_range(tags, port, start, start + items);
                                      return tags;
                                  });
    return {input.cut->items, input.cut->what != packet_cutter::cut::kind::surplus};
}

frame_block::extent frame_block::look_ahead(std::size_t port)
{
    const auto reader = detail()->input(port);
    gr::thread::scoped_lock lock(*reader->mutex());
    const std::size_t available = reader->items_available();
    const bool ended = reader->done();
    lock.unlock();
    const std::uint64_t start = nitems_read(port);
    d_states[port].end = ended ? std::optional(start + available) : std::nullopt;
    return next_extent(port, start, available);
}

void frame_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    for (std::size_t port = 0; port < required.size(); ++port) {
        const extent next = look_ahead(port);
        // Dropping waits for no other input: that one may be waiting for the room.
        if (!next.is_frame)
            std::fill(required.begin(), required.end(), 0);
        required[port] = static_cast<int>(next.items);
        if (!next.is_frame)
            return;
    }
}

int frame_block::general_work(int noutput_items,
                              gr_vector_int& available,
                              gr_vector_const_void_star& input_items,
                              gr_vector_void_star& output_items)
{
    std::vector<std::size_t> used(input_items.size());
    std::vector<std::size_t> written(output_items.size());
    const std::size_t stride = output_multiple();
    const std::size_t room =
        std::min<std::size_t>(noutput_items, items_per_call + stride);

    for (std::size_t taken = 0; taken + stride <= room; taken += stride) {
        frame io;
        if (!collect_inputs(io, available, input_items, used))
            break;
        for (std::size_t port = 0; port < written.size(); ++port)
            io.d_out.push_back({static_cast<char*>(output_items[port]) +
                                    written[port] * d_outputs[port].item_size,
                                d_outputs[port].items});
        process_safely(io);
        write_tags(io, written);
        if (d_stats_port)
            message_port_pub(d_stats_port, pmt::dict_add(io.d_stats, pmt::intern("frame"),
                                                         pmt::from_uint64(d_frames)));
        ++d_frames;
        for (std::size_t port = 0; port < used.size(); ++port)
            used[port] += io.d_origins[port].items;
        for (std::size_t port = 0; port < written.size(); ++port)
            written[port] += io.d_out[port].items;
    }

    for (std::size_t port = 0; port < used.size(); ++port)
        consume(port, static_cast<int>(used[port]));
    for (std::size_t port = 0; port < written.size(); ++port)
        produce(port, static_cast<int>(written[port]));
    return WORK_CALLED_PRODUCE;
}

bool frame_block::collect_inputs(frame& io,
                                 const gr_vector_int& available,
                                 const gr_vector_const_void_star& input_items,
                                 std::vector<std::size_t>& used)
{
    std::vector<std::size_t> lengths;
    for (std::size_t port = 0; port < used.size();) {
        input_state& input = d_states[port];
        const std::uint64_t start = nitems_read(port) + used[port];
        const std::size_t left = available[port] - used[port];
        input.cut.reset();
        const extent next = next_extent(port, start, left);
        if (next.items <= left && !next.is_frame) {
            if (input.cut && !input.cut->fault.empty())
                note(d_bad_packets, port, input.cut->fault);
            skipped(port, start, next.items);
            used[port] += next.items;
            continue;
        }
        if (next.items <= left)
            lengths.push_back(next.items);
        ++port;
    }
    if (lengths.size() < used.size())
        return false;
    for (std::size_t port = 0; port < used.size(); ++port)
        take_input(io, port,
                   static_cast<const char*>(input_items[port]) +
                       used[port] * d_inputs[port].item_size,
                   nitems_read(port) + used[port], lengths[port]);
    return true;
}

void frame_block::take_input(
    frame& io, std::size_t port, const char* data, std::uint64_t start, std::size_t items)
{
    input_state& input = d_states[port];
    const frame_port& shape = d_inputs[port];
    std::vector<gr::tag_t>& tags = io.d_input_tags.emplace_back();
    get_tags_in_range(tags, port, start, start + items);
    io.d_origins.push_back({items, input.cut});
    io.d_in.push_back({data, items});
    if (!input.cut)
        return;
    input.cutter.consume(start, *input.cut, has_key(tags, error_key()));
    if (items < shape.items) {
        input.padded.assign(data, data + items * shape.item_size);
        input.padded.resize(shape.items * shape.item_size);
        io.d_in.back() = {input.padded.data(), shape.items};
    }
}

void frame_block::note(fault_count& kind, std::size_t port, const std::string& fault)
{
    if (kind.times++ == 0)
        d_logger->error("frame {}, input {}: {}. Further {} are counted, not logged",
                        d_frames, port, fault, kind.what);
}

void frame_block::check_inputs(frame& io)
{
    io.d_error = io.input_tag("error");
    const auto fail = [&](fault_count& kind, std::size_t port, const std::string& fault) {
        note(kind, port, fault);
        if (!io.d_error)
            io.d_error = pmt::intern(fault);
    };
    for (std::size_t port = 0; port < io.inputs(); ++port) {
        if (const auto& cut = io.d_origins[port].cut; cut && !cut->fault.empty())
            fail(d_bad_packets, port, cut->fault);
        const int alphabet = d_inputs[port].alphabet;
        if (alphabet == 0)
            continue;
        const auto items = io.in<std::uint8_t>(port);
        if (const std::size_t at = first_outside(items, alphabet); at < items.size())
            fail(d_bad_bytes, port, outside_alphabet(at, items[at], alphabet));
    }
}

void frame_block::process_safely(frame& io)
{
    const auto failure = failure_of([&] {
        check_inputs(io);
        process(io);
    });
    if (failure) {
        d_logger->error("frame {}: {}", d_frames, *failure);
        for (std::size_t port = 0; port < io.outputs(); ++port)
            std::memset(io.d_out[port].data, 0,
                        io.d_out[port].items * d_outputs[port].item_size);
        io.d_error = pmt::intern(*failure);
        io.report("ok", pmt::PMT_F);
    }
    if (!io.d_error)
        return;
    io.report("error", *io.d_error);
    for (auto& [key, value] : io.d_tags)
        if (is_verdict_key(key)) {
            value = pmt::PMT_F;
            io.d_stats = pmt::dict_add(io.d_stats, key, value);
        }
}

bool frame_block::passes_on(const gr::tag_t& tag) const
{
    if (!d_decoding || !is_finding_key(tag.key))
        return true;
    return d_decoding == decoding::stage && pmt::is_symbol(tag.srcid) &&
           boost::starts_with(pmt::symbol_to_string(tag.srcid), "fc_updater_ff");
}

//! The tags of one input as one output gets them, with at most one length for each key.
std::vector<gr::tag_t>
frame_block::passed_tags(const frame& io, std::size_t from, std::size_t to) const
{
    const std::size_t length = io.d_out[to].items;
    const auto& cut = io.d_origins[from].cut;
    const std::uint64_t frames = cut ? d_states[from].cutter.frames_of(*cut) : 0;
    // Frames that vary in length cannot be counted ahead, so each is a packet.
    const pmt::pmt_t packet_length = pmt::from_long(
        static_cast<long>(length == d_outputs[to].items ? frames * length : length));

    std::vector<gr::tag_t> passed;
    for (gr::tag_t tag : io.d_input_tags[from]) {
        if (!passes_on(tag) || (io.d_error && pmt::eq(tag.key, error_key())))
            continue;
        if (io.d_error && is_verdict_key(tag.key))
            tag.value = pmt::PMT_F;
        if (const auto given = count_in(tag.value); given && is_length_key(tag.key)) {
            if (frames > 0 &&
                (given == cut->head->length || pmt::eq(tag.key, cut->head->key)))
                tag.value = packet_length;
            else if (given == io.d_in[from].items)
                tag.value = pmt::from_long(static_cast<long>(length));
            // The tag of an empty packet lies on the first item of the next.
            const auto twin =
                std::find_if(passed.begin(), passed.end(), [&](const gr::tag_t& other) {
                    return pmt::eq(other.key, tag.key);
                });
            if (twin != passed.end()) {
                if (count_in(twin->value) == 0U)
                    twin->value = tag.value;
                continue;
            }
        }
        passed.push_back(std::move(tag));
    }
    if (frames > 0 && !has_key(passed, cut->head->key))
        passed.push_back(make_tag(cut->head->key, packet_length, alias_pmt()));
    return passed;
}

void frame_block::write_tags(const frame& io, const std::vector<std::size_t>& written)
{
    for (std::size_t port = 0; port < io.outputs(); ++port) {
        if (io.d_out[port].items == 0)
            continue;
        // A key belongs to whoever has it first: this block, then the inputs in order.
        std::vector<gr::tag_t> tags;
        for (const auto& [key, value] : io.d_tags)
            if (!has_key(tags, key))
                tags.push_back(make_tag(key, value, alias_pmt()));
        for (std::size_t from = 0; from < io.inputs(); ++from) {
            const std::vector<gr::tag_t> earlier = tags;
            for (gr::tag_t& tag : passed_tags(io, from, port))
                if (!has_key(earlier, tag.key))
                    tags.push_back(std::move(tag));
        }
        for (gr::tag_t& tag : tags) {
            tag.offset = nitems_written(port) + written[port];
            add_item_tag(port, tag);
        }
    }
}

bool frame_block::start()
{
    for (int port = 0; detail() && port < detail()->ninputs(); ++port) {
        packet_cutter& cutter = d_states[port].cutter;
        // The block upstream may need the buffer's other half to go on.
        cutter.set_reach(detail()->input(port)->max_possible_items_available() / 2);
        if (nitems_read(port) == 0) // after lock() and unlock() the stream goes on
            cutter.reset();
    }
    return true;
}

bool frame_block::stop()
{
    for (int port = 0; detail() && port < detail()->ninputs(); ++port) {
        const std::size_t needed = look_ahead(port).items;
        const std::size_t left =
            d_states[port].end.value_or(nitems_read(port)) - nitems_read(port);
        if (left > 0 && left < needed)
            d_logger->warn("input {} ended with a partial frame: dropped {} of {} items",
                           port, left, needed);
    }
    for (fault_count* kind : {&d_bad_packets, &d_bad_bytes})
        if (const std::uint64_t times = std::exchange(kind->times, 0); times > 1)
            d_logger->info("{} {} in all", times, kind->what);
    return true;
}

} // namespace gr::djscc
