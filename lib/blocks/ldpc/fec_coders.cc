// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/fec_decoder.h>
#include <gnuradio/djscc/fec_encoder.h>
#include <gnuradio/djscc/ldpc/channel_codec.h>

#include "core/checks.h"

#include <atomic>
#include <climits>
#include <cmath>

namespace gr::djscc {
namespace {

template <typename Coder, typename Input>
Input input_of(void (Coder::*)(Input, void*));

//! Later releases of GNU Radio 3.10 make this a pointer to const.
using fec_input = decltype(input_of(&gr::fec::generic_encoder::generic_work));

//! Never less than the true ratio, since gr-fec multiplies by it and rounds down.
double fec_ratio(std::size_t out, std::size_t in)
{
    const double ratio = static_cast<double>(out) / in;
    const bool is_low =
        std::fma(ratio, static_cast<double>(in), -static_cast<double>(out)) < 0;
    return is_low ? std::nextafter(ratio, HUGE_VAL) : ratio;
}

class fec_encoder_impl : public fec_encoder
{
public:
    fec_encoder_impl(const ldpc_code& code, int mtu)
        : d_encoder(code), d_k(d_encoder.information_bits()), d_n(d_encoder.sent_bits()),
          d_mtu(checked("mtu", mtu, 1, INT_MAX / 8)), d_frame_bits(d_k), d_last(d_k)
    {
    }

    double rate() override { return fec_ratio(d_n, d_k); }
    int get_input_size() override { return d_frame_bits; }
    int get_output_size() override { return d_words * d_n; }

    bool set_frame_size(unsigned int frame_size) override
    {
        d_frame_bits = frame_size;
        d_words = (d_frame_bits + d_k - 1) / d_k;
        if (d_words * d_k > std::max(d_frame_bits, 8 * d_mtu) || d_words * d_n > INT_MAX)
            d_words = 0;
        return true;
    }

    void generic_work(fec_input in_buffer, void* out_buffer) override
    {
        if (d_words == 0 && d_frame_bits > 0)
            d_logger->error(
                concat("dropped a packet of ", d_frame_bits, " bits: in whole words of ",
                       d_k, " bits it is past the MTU of ", d_mtu,
                       " bytes; raise that of fec_encoder and of the blocks"));
        for (std::size_t word = 0; word < d_words; ++word) {
            span<const bit> information(static_cast<const bit*>(in_buffer) + word * d_k,
                                        std::min(d_k, d_frame_bits - word * d_k));
            if (information.size() < d_k) {
                std::fill(
                    std::copy(information.begin(), information.end(), d_last.begin()),
                    d_last.end(), 0);
                information = d_last;
            }
            d_encoder.encode(information,
                             {static_cast<bit*>(out_buffer) + word * d_n, d_n});
        }
    }

private:
    channel_encoder d_encoder;
    const std::size_t d_k;
    const std::size_t d_n;
    const std::size_t d_mtu;
    std::size_t d_frame_bits;
    std::size_t d_words = 1;
    bit_vector d_last;
};

class fec_decoder_impl : public fec_decoder
{
public:
    fec_decoder_impl(const ldpc_code& code, int iterations, ldpc_rule rule)
        : d_decoder(code, iterations, rule), d_k(d_decoder.information_bits()),
          d_n(d_decoder.sent_bits())
    {
    }

    double rate() override { return fec_ratio(d_k, d_n); }
    int get_input_size() override { return d_words * d_n; }
    int get_output_size() override { return d_words * d_k; }
    float get_iterations() override { return d_mean_iterations; }
    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t failed_frames() const override { return d_failed_frames; }

    bool set_frame_size(unsigned int frame_size) override
    {
        d_words = std::min(frame_size / d_k, INT_MAX / d_n);
        d_is_ragged = d_words * d_k != frame_size;
        return true;
    }

    void generic_work(fec_input in_buffer, void* out_buffer) override
    {
        if (d_is_ragged)
            d_logger->warn(concat("a packet is not whole code words of ", d_n,
                                  " bits; decoding the first ", d_words));
        float iterations = 0;
        for (std::size_t word = 0; word < d_words; ++word) {
            const ldpc_outcome outcome =
                d_decoder.decode({static_cast<const float*>(in_buffer) + word * d_n, d_n},
                                 {static_cast<bit*>(out_buffer) + word * d_k, d_k});
            iterations += outcome.iterations;
            ++d_frames;
            d_failed_frames += outcome.ok ? 0 : 1;
        }
        d_mean_iterations = iterations / std::max<std::size_t>(d_words, 1);
    }

private:
    channel_decoder d_decoder;
    const std::size_t d_k;
    const std::size_t d_n;
    std::size_t d_words = 1;
    bool d_is_ragged = false;
    std::atomic<float> d_mean_iterations{0};
    std::atomic<std::uint64_t> d_frames{0};
    std::atomic<std::uint64_t> d_failed_frames{0};
};

} // namespace

fec_encoder::sptr fec_encoder::make(const ldpc_code& code, int mtu)
{
    return std::make_shared<fec_encoder_impl>(code, mtu);
}

fec_decoder::sptr
fec_decoder::make(const ldpc_code& code, int iterations, const choice<ldpc_rule>& rule)
{
    return std::make_shared<fec_decoder_impl>(code, iterations, rule.value());
}

} // namespace gr::djscc
