// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/sample_mapper_fb.h>
#include <gnuradio/io_signature.h>

namespace gr::djscc {

class sample_mapper_fb_impl : public sample_mapper_fb
{
public:
    explicit sample_mapper_fb_impl(const sample_model& model)
        : gr::sync_interpolator("sample_mapper_fb",
                                gr::io_signature::make(1, 1, sizeof(float)),
                                gr::io_signature::make(1, 1, sizeof(bit)),
                                model.settings().bits),
          d_model(model)
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const float*>(input_items[0]);
        auto* out = static_cast<bit*>(output_items[0]);
        const std::size_t bits = interpolation();
        for (std::size_t i = 0; i < noutput_items / bits; ++i) {
            const std::int32_t sample = d_model.from_full_scale(in[i]);
            d_model.to_bits({&sample, 1}, {out + i * bits, bits});
        }
        return noutput_items;
    }

private:
    const sample_model d_model;
};

sample_mapper_fb::sptr sample_mapper_fb::make(const sample_model& model)
{
    return gnuradio::make_block_sptr<sample_mapper_fb_impl>(model);
}

} // namespace gr::djscc
