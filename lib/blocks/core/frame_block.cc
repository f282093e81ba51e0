#include "blocks/core/frame_block.h"

#include "blocks/core/tag_values.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <cstring>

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

//! GNU Radio has no mark for length tags; by custom they are "packet_len" and the like.
bool gives_length(const gr::tag_t& tag, std::size_t items)
{
    return pmt::is_symbol(tag.key) && count_in(tag.value) == items &&
           boost::icontains(pmt::symbol_to_string(tag.key), "len");
}

} // namespace

std::optional<pmt::pmt_t> frame::input_tag(const std::string& key) const
{
    const pmt::pmt_t wanted = pmt::intern(key);
    for (const auto& tags : d_input_tags)
        for (const gr::tag_t& tag : tags)
            if (pmt::eq(tag.key, wanted))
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
}

void frame_block::publish_stats()
{
    d_stats_port = pmt::intern("stats");
    message_port_register_out(d_stats_port);
}

frame_block::extent frame_block::next_extent(std::size_t port,
                                             std::uint64_t /*start*/,
                                             std::size_t /*available*/)
{
    return {d_inputs[port].items};
}

void frame_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    for (std::size_t port = 0; port < required.size(); ++port) {
        const auto reader = detail()->input(port);
        gr::thread::scoped_lock lock(*reader->mutex());
        const std::size_t available = reader->items_available();
        lock.unlock();
        required[port] =
            static_cast<int>(next_extent(port, nitems_read(port), available).items);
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
            used[port] += io.d_in[port].items;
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
    for (std::size_t port = 0; port < used.size();) {
        const std::uint64_t start = nitems_read(port) + used[port];
        const std::size_t left = available[port] - used[port];
        const extent next = next_extent(port, start, left);
        if (next.items > left)
            return false;
        if (!next.is_frame) {
            skipped(port, start, next.items);
            used[port] += next.items;
            continue;
        }
        io.d_in.push_back({static_cast<const char*>(input_items[port]) +
                               used[port] * d_inputs[port].item_size,
                           next.items});
        get_tags_in_range(io.d_input_tags.emplace_back(), port, start,
                          start + next.items);
        ++port;
    }
    return true;
}

void frame_block::process_safely(frame& io)
{
    try {
        process(io);
    } catch (const std::exception& error) {
        d_logger->error("frame {}: {}", d_frames, error.what());
        for (std::size_t port = 0; port < io.outputs(); ++port)
            std::memset(io.d_out[port].data, 0,
                        io.d_out[port].items * d_outputs[port].item_size);
        io.report("error", pmt::intern(error.what()));
        io.report("ok", pmt::PMT_F);
    }
}

void frame_block::write_tags(const frame& io, const std::vector<std::size_t>& written)
{
    for (std::size_t port = 0; port < io.outputs(); ++port) {
        const std::size_t length = io.d_out[port].items;
        if (length == 0)
            continue;
        const std::uint64_t start = nitems_written(port) + written[port];

        // A key belongs to whoever has it first: this block, then the inputs in order.
        std::vector<pmt::pmt_t> claimed;
        for (const auto& [key, value] : io.d_tags) {
            add_item_tag(port, start, key, value, alias_pmt());
            claimed.push_back(key);
        }
        for (std::size_t from = 0; from < io.inputs(); ++from) {
            const std::size_t earlier = claimed.size();
            for (const gr::tag_t& tag : io.d_input_tags[from]) {
                const auto end = claimed.begin() + earlier;
                if (std::find(claimed.begin(), end, tag.key) != end)
                    continue;
                add_item_tag(port, start, tag.key,
                             gives_length(tag, io.d_in[from].items)
                                 ? pmt::from_long(static_cast<long>(length))
                                 : tag.value,
                             tag.srcid);
                claimed.push_back(tag.key);
            }
        }
    }
}

bool frame_block::stop()
{
    const auto ports = detail();
    for (int port = 0; ports && port < ports->ninputs(); ++port) {
        const auto reader = ports->input(port);
        gr::thread::scoped_lock lock(*reader->mutex());
        const std::size_t left = reader->items_available();
        const bool ended = reader->done();
        lock.unlock();
        const std::size_t needed = next_extent(port, nitems_read(port), left).items;
        if (ended && left > 0 && left < needed)
            d_logger->warn("input {} ended with a partial frame: dropped {} of {} items",
                           port, left, needed);
    }
    return true;
}

} // namespace gr::djscc
