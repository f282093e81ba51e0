// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/samples/sample_model.h>

#include "core/checks.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc {

sample_model::sample_model(const sample_settings& settings) : d_settings(settings)
{
    checked("bits", settings.bits, 1, max_bits);
    checked("channels", settings.channels, 1, max_channels);
    checked("width", settings.width, 1, max_side);
    checked("height", settings.height, 0, max_side);
}

std::size_t sample_model::samples_in(std::size_t frame_bits) const
{
    const std::size_t unit = std::size_t{1} * d_settings.bits * d_settings.channels *
                             d_settings.width * std::max(1, d_settings.height);
    if (frame_bits == 0 || frame_bits % unit != 0)
        reject("frame_bits", frame_bits,
               concat("a multiple of ", unit, " for this sample_model"));
    return frame_bits / d_settings.bits;
}

std::int32_t sample_model::from_full_scale(float value) const
{
    const double half = levels() / 2.0;
    const double level = half + half * (std::isnan(value) ? 0 : value);
    return lowest() + static_cast<int>(std::lround(std::clamp(level, 0.0, 2 * half - 1)));
}

float sample_model::to_full_scale(float sample) const
{
    return (sample - static_cast<float>(lowest())) * 2 / static_cast<float>(levels()) - 1;
}

void sample_model::to_bits(span<const std::int32_t> samples, span<bit> bits) const
{
    check_length("bits", bits.size(), samples.size() * d_settings.bits);
    bit* out = bits.begin();
    for (const std::int32_t sample : samples) {
        const int level = checked("a sample", sample, lowest(), highest()) - lowest();
        for (int plane = d_settings.bits; plane-- > 0;)
            *out++ = ((level ^ (level >> 1)) >> plane) & 1;
    }
}

void sample_model::to_samples(span<const bit> bits, span<std::int32_t> samples) const
{
    check_length("bits", bits.size(), samples.size() * d_settings.bits);
    const bit* in = bits.begin();
    for (std::int32_t& sample : samples) {
        int level = 0;
        for (int plane = 0; plane < d_settings.bits; ++plane)
            level = 2 * level + ((level ^ *in++) & 1);
        sample = level + lowest();
    }
}

} // namespace gr::djscc
