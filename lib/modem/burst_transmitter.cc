// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/modem/burst_transmitter.h>

#include "core/checks.h"
#include "modem/kernels.h"
#include "modem/layout.h"
#include "modem/pulse.h"
#include "modem/resampler.h"

#include <algorithm>

namespace gr::djscc {

using namespace modem;

constexpr int pulse_history = 2 * pulse_reach;

burst_transmitter::burst_transmitter(burst_format format, int station, double amplitude)
    : d_format(std::move(format)),
      d_station(checked("station", station, 0, d_format.stations() - 1)),
      d_amplitude(static_cast<float>(checked("amplitude", amplitude, 1e-6, 1e6)))
{
}

void burst_transmitter::transmit(span<const bit> bits,
                                 std::uint64_t frame_number,
                                 span<sample> samples,
                                 const burst_label& label)
{
    const burst_header header = header_for(bits.size(), frame_number, label);
    d_values.resize(bits.size());
    std::transform(bits.begin(), bits.end(), d_values.begin(),
                   [](bit value) { return static_cast<float>(2 * (value & 1) - 1); });
    send(header, d_values, samples);
}

void burst_transmitter::transmit_symbols(span<const float> symbols,
                                         std::uint64_t frame_number,
                                         span<sample> samples,
                                         const burst_label& label)
{
    if (std::all_of(symbols.begin(), symbols.end(),
                    [](float x) { return std::abs(x) == 1; }))
        return send(header_for(symbols.size(), frame_number, label), symbols, samples);
    transmit_values(symbols, frame_number, samples, label);
    const float range = std::max(1.0F, 1.6F * d_amplitude);
    for (sample& each : samples)
        each = {std::clamp(each.real(), -range, range),
                std::clamp(each.imag(), -range, range)};
}

void burst_transmitter::transmit_values(span<const float> values,
                                        std::uint64_t frame_number,
                                        span<sample> samples,
                                        const burst_label& label)
{
    burst_header header = header_for(values.size(), frame_number, label);
    if (header.version == 1)
        reject("version", 1, "2 for real values");
    for (const float value : values)
        checked("a value", value, -1e3F, 1e3F);
    header.real_valued = true;
    send(header, values, samples);
}

burst_header burst_transmitter::header_for(std::size_t count,
                                           std::uint64_t frame_number,
                                           const burst_label& label) const
{
    burst_header header = d_format.header(static_cast<std::int64_t>(count));
    header.station = d_station;
    header.frame_number =
        static_cast<std::int64_t>(frame_number % burst_header::frame_numbers);
    header.label = {checked("code", label.code, 0, burst_label::codes - 1),
                    checked("slots", label.slots, 0, burst_label::max_slots),
                    burst_label::stated_guard(label.guard),
                    checked("transfer", label.transfer, 0, burst_label::transfers - 1),
                    checked("part", label.part, 0, burst_label::parts - 1),
                    checked("report", label.report, 0, burst_label::reports - 1)};
    return header;
}

void burst_transmitter::send(const burst_header& header,
                             span<const float> values,
                             span<sample> samples)
{
    check_length("samples", samples.size(), d_format.burst_samples(header.bits));
    const burst_plan plan(header);
    const std::size_t axes = plan.shape.axes;
    const bool whole = d_format.exact_sps() == d_format.sps();
    std::vector<sample> at_two(whole ? 0 : 2 * plan.shape.periods());
    d_shaped.resize(plan.shape.periods());
    for (std::size_t axis = 0; axis < axes; ++axis) {
        d_symbols.assign(pulse_history + d_shaped.size(), 0);
        std::size_t next = axis;
        for (std::size_t i = 0; i < plan.known.size(); ++i) {
            float& symbol = d_symbols[pulse_history + i] = plan.known[i];
            if (symbol == 0) {
                symbol = plan.scrambler[axes * i + axis] *
                         (next < values.size() ? values[next] : symbol_of(0));
                next += axes;
            }
        }
        shape(axis, whole ? d_format.sps() : 2, whole ? samples : span<sample>(at_two));
    }
    if (whole)
        return;
    resampler change(2 / d_format.exact_sps());
    std::vector<sample> changed;
    change.process(at_two, changed);
    change.finish(changed);
    changed.resize(samples.size());
    std::copy(changed.begin(), changed.end(), samples.begin());
}

//! Writes the pulses of d_symbols as the samples' real parts, or adds them as imaginary.
void burst_transmitter::shape(std::size_t axis, std::size_t sps, span<sample> samples)
{
    for (std::size_t phase = 0; phase < sps; ++phase) {
        std::array<tap, pulse_history + 1> taps{};
        for (int age = 0; age <= pulse_history; ++age) {
            const double time = age - pulse_reach + static_cast<double>(phase) / sps;
            taps[age] = {&d_symbols[pulse_history - age],
                         d_amplitude * static_cast<float>(pulse(time))};
        }
        weighted_sum(taps, d_shaped);
        for (std::size_t i = 0; i < d_shaped.size(); ++i)
            if (axis == 0)
                samples[i * sps + phase] = d_shaped[i];
            else
                samples[i * sps + phase].imag(d_shaped[i]);
    }
}

} // namespace gr::djscc
