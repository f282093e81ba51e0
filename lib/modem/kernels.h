#pragma once

// The modem's work at the sample rate.

#include <gnuradio/djscc/modem/burst_format.h>

namespace gr::djscc::modem {

//! Complex samples as pairs of floats, which a filter with real taps treats alike.
inline const float* floats_of(const sample* samples)
{
    return reinterpret_cast<const float*>(samples);
}
inline span<float> floats_of(span<sample> samples)
{
    return {reinterpret_cast<float*>(samples.data()), 2 * samples.size()};
}

struct tap {
    const float* from;
    float weight;
};

//! out[i] = the sum over the taps of weight * from[i]. Every filter and correlator of the
//! modem is this. Unlike a dot product for each output, it never sums across lanes.
void weighted_sum(span<const tap> taps, span<float> out);

//! out[i] = the sum over j of weights[j] * from[i + j]. It is weighted_sum() for taps
//! that lie side by side, where a multiple of 64 of them needs a third of the loads.
void sliding_sum(span<const float> weights, const float* from, span<float> out);

//! Multiplies sample i by exp(j (phase + i * step)). `out` may be `in`.
void rotate(span<const sample> in, double phase, double step, sample* out);

//! Multiplies the samples by a repeating `tone`, whose length is a power of two from 16
//! up, and writes the real and the imaginary parts apart.
void mix(span<const sample> in, span<const sample> tone, float* real, float* imag);

//! The sum of samples[i] * weights[i].
sample correlate(const sample* samples, span<const float> weights);

//! The sum of the squared magnitudes.
double energy_of(span<const sample> samples);

//! Joins the correlations with a preamble's segments into those with the whole preamble,
//! at as many frequencies as there are segments, half a DFT bin apart around 0.
struct segment_combiner {
    //! The kernel reads and writes this many items past the ends of its arrays.
    static constexpr std::size_t overrun = 16;

    segment_combiner(std::size_t segment_length, std::vector<float> segment_signs);

    //! Raises each peaks[i] to the greatest squared magnitude, over the frequencies, for
    //! a preamble that starts at i.
    void raise_peaks(const float* real, const float* imag, span<float> peaks) const;

    std::size_t spacing;
    std::vector<float> signs; //!< 8 or 14 of them
    std::vector<float> cosines, sines;
};

} // namespace gr::djscc::modem
