// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/djscc/core/span.h>
#include <gnuradio/io_signature.h>

#include "blocks/core/packet_cutter.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::djscc {

//! The signature to construct gr::block with, where a base class sets the real ones.
inline gr::io_signature::sptr no_ports() { return gr::io_signature::make(0, 0, 0); }

//! What one port carries in a frame.
struct frame_port {
    std::size_t item_size;
    std::size_t items; //!< the length of a frame, or of the longest if they vary
    int alphabet = 0;  //!< if set, an input's bytes must be below this
};

template <typename T>
frame_port port_of(std::size_t items)
{
    return {sizeof(T), items};
}

//! An input of bits, or of symbols below `alphabet`, one to a byte.
inline frame_port unpacked_port(std::size_t items, int alphabet = 2)
{
    return {1, items, alphabet};
}

//! The buffers of one frame, on each connected port.
class frame
{
public:
    std::size_t inputs() const { return d_in.size(); }
    std::size_t outputs() const { return d_out.size(); }

    //! Empty if the port is optional and not connected.
    template <typename T>
    span<const T> in(std::size_t port) const
    {
        if (port >= inputs())
            return {};
        return {static_cast<const T*>(d_in[port].data), d_in[port].items};
    }

    //! Empty if the port is optional and not connected.
    template <typename T>
    span<T> out(std::size_t port) const
    {
        if (port >= outputs())
            return {};
        return {static_cast<T*>(d_out[port].data), d_out[port].items};
    }

    //! Makes the frame on an output shorter than that port's longest. 0 drops it.
    void set_length(std::size_t port, std::size_t items) { d_out.at(port).items = items; }

    //! Tags the frame's first item on every output, replacing an input tag of that key.
    void tag(const std::string& key, const pmt::pmt_t& value)
    {
        d_tags.emplace_back(pmt::intern(key), value);
    }

    //! The same, and adds the entry to the frame's message on the `stats` port.
    void report(const std::string& key, const pmt::pmt_t& value)
    {
        tag(key, value);
        d_stats = pmt::dict_add(d_stats, d_tags.back().first, value);
    }

    //! The value of the tag with this key that came in with the frame, if there is one.
    std::optional<pmt::pmt_t> input_tag(const std::string& key) const;

    //! The same on one input alone.
    std::optional<pmt::pmt_t> input_tag(std::size_t port, const std::string& key) const;

    //! Whether the frame came in tagged `error`, or goes out so for a fault of its input.
    bool has_error() const { return d_error.has_value(); }

private:
    friend class frame_block;

    template <typename Pointer>
    struct buffer {
        Pointer data;
        std::size_t items;
    };

    //! Where an input's frame came from.
    struct origin {
        std::size_t items; //!< consumed for it, which may be fewer than it has
        std::optional<packet_cutter::cut> cut;
    };

    std::vector<origin> d_origins;
    std::optional<pmt::pmt_t> d_error;
    std::vector<buffer<const void*>> d_in;
    std::vector<buffer<void*>> d_out;
    std::vector<std::vector<gr::tag_t>> d_input_tags;
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> d_tags;
    pmt::pmt_t d_stats = pmt::make_dict();
};

/*!
 * \brief The base of blocks that turn each frame into one frame, at once.
 *
 * It asks the scheduler for buffers that hold the frames, so users tune nothing, and it
 * holds no data of its own. Tags move to the first item of the output frame, and length
 * tags are rewritten. If process() throws, the error is logged, and the frame goes out
 * as zeros with the tags `error` and `ok` = false.
 *
 * A packet of the wrong length (see packet_cutter) is cut, or padded with zeros, to one
 * frame. That frame, one with bytes outside its port's alphabet, and one that came tagged
 * `error` are processed, but go out with `error`, and never as `ok`.
 *
 * gr::block is a virtual base, so a block's implementation constructs it itself:
 *
 *     foo_impl(...) : gr::block("foo", no_ports(), no_ports()), frame_block({...}, {...})
 */
class frame_block : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;
    bool start() override;
    bool stop() override;

protected:
    //! The last `optional_inputs` and `optional_outputs` ports may be left unconnected.
    frame_block(std::vector<frame_port> inputs,
                std::vector<frame_port> outputs,
                int optional_inputs = 0,
                int optional_outputs = 0);

    //! Adds the `stats` message port that frame::report() feeds.
    void publish_stats();

    //! Keeps the findings of decoders upstream from passing for this block's. A `stage`
    //! of a decoder lets those of an fc_updater_ff through, which is another.
    enum class decoding { whole, stage };
    void drop_upstream_findings(decoding part = decoding::whole) { d_decoding = part; }

    //! For meters, whose frames need not be the stream's packets.
    void measure_any_packets();

    //! Fills the outputs from the inputs.
    virtual void process(frame& io) = 0;

    //! What lies next on an input: a frame, or items that belong to none.
    struct extent {
        std::size_t items;
        bool is_frame = true; //!< if not, the items are consumed and nothing goes out
    };

    //! Override this where frames vary in length. `start` is an absolute offset, and
    //! `available` items from there on have arrived. It may be asked again and again;
    //! `items` is at most the port's, and 0 only for an empty packet.
    virtual extent
    next_extent(std::size_t port, std::uint64_t start, std::size_t available);

    //! Called once for each extent that is no frame, as it is consumed.
    virtual void
    skipped(std::size_t /*port*/, std::uint64_t /*start*/, std::size_t /*items*/)
    {
    }

private:
    struct input_state {
        packet_cutter cutter;
        std::optional<packet_cutter::cut> cut; //!< the extent last looked at
        std::optional<std::uint64_t> end;      //!< the stream's length, once it has ended
        std::vector<char> padded;              //!< the frame of a short packet
    };

    //! What a fault is logged once for, and how often it came.
    struct fault_count {
        const char* what;
        std::uint64_t times = 0;
    };

    extent look_ahead(std::size_t port);
    bool collect_inputs(frame& io,
                        const gr_vector_int& available,
                        const gr_vector_const_void_star& input_items,
                        std::vector<std::size_t>& used);
    void take_input(frame& io,
                    std::size_t port,
                    const char* data,
                    std::uint64_t start,
                    std::size_t items);
    void check_inputs(frame& io);
    void note(fault_count& kind, std::size_t port, const std::string& fault);
    void process_safely(frame& io);
    bool passes_on(const gr::tag_t& tag) const;
    std::vector<gr::tag_t>
    passed_tags(const frame& io, std::size_t from, std::size_t to) const;
    void write_tags(const frame& io, const std::vector<std::size_t>& written);

    const std::vector<frame_port> d_inputs;
    const std::vector<frame_port> d_outputs;
    std::vector<input_state> d_states;
    std::optional<decoding> d_decoding;
    fault_count d_bad_packets{"packets of the wrong length"};
    fault_count d_bad_bytes{"frames with bytes out of range"};
    pmt::pmt_t d_stats_port;
    std::uint64_t d_frames = 0;
};

} // namespace gr::djscc
