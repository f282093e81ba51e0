// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/api.h>
#include <gnuradio/djscc/core/span.h>

#include <cstdint>

namespace gr::djscc {

//! The settings of a sample_model.
struct sample_settings {
    int bits = 8;     //!< of a sample
    int channels = 1; //!< samples that belong together, as colours or left and right
    bool is_signed = false; //!< whether the values lie around 0, rather than from 0 up
    int width = 1;          //!< pixels in a row of a picture. Sound has 1.
    //! The rows of each of the unrelated pieces in a frame, or 0 if it is one piece.
    int height = 0;
};

/*!
 * \brief Says that a frame holds samples of sound, a sensor or a picture, and how.
 *
 * It has no statistics: sample_decoder learns those. A frame holds row after row, and the
 * channels of a pixel or an instant side by side. Each sample's height above lowest() is
 * Gray-coded and sent highest bit first.
 */
class DJSCC_API sample_model
{
public:
    static constexpr int format_version = 1;
    static constexpr int max_bits = 16;
    static constexpr int max_channels = 8;
    static constexpr int max_side = 1 << 16;

    explicit sample_model(const sample_settings& settings);

    const sample_settings& settings() const { return d_settings; }

    int levels() const { return 1 << d_settings.bits; }
    int lowest() const { return d_settings.is_signed ? -levels() / 2 : 0; }
    int highest() const { return lowest() + levels() - 1; }

    //! The samples in a frame. Throws unless it holds whole rows, or whole pieces.
    std::size_t samples_in(std::size_t frame_bits) const;

    //! Between samples and the range from -1 to 1. NaN is taken as 0.
    std::int32_t from_full_scale(float value) const;
    float to_full_scale(float sample) const;

    //! Throws if a sample is out of range.
    void to_bits(span<const std::int32_t> samples, span<bit> bits) const;
    void to_samples(span<const bit> bits, span<std::int32_t> samples) const;

private:
    sample_settings d_settings;
};

} // namespace gr::djscc
