#include <gnuradio/djscc/modem/burst_transmitter.h>

#include "core/checks.h"
#include "modem/kernels.h"
#include "modem/layout.h"
#include "modem/pulse.h"

namespace gr::djscc {

burst_transmitter::burst_transmitter(burst_format format, int station, double amplitude)
    : d_format(std::move(format)),
      d_station(checked("station", station, 0, burst_header::stations - 1)),
      d_amplitude(static_cast<float>(checked("amplitude", amplitude, 1e-6, 1e6)))
{
}

void burst_transmitter::transmit(span<const bit> bits,
                                 std::uint64_t frame_number,
                                 span<sample> samples)
{
    using namespace modem;
    const auto count = static_cast<std::int64_t>(bits.size());
    check_length("samples", samples.size(), d_format.burst_samples(count));
    const auto number =
        static_cast<std::int64_t>(frame_number % burst_header::frame_numbers);
    const burst_plan plan(layout::of(d_format.profile()), {d_station, number, count});

    constexpr int history = 2 * pulse_reach;
    const std::size_t sps = d_format.sps();
    d_shaped.resize(samples.size() / sps);
    d_symbols.assign(history + d_shaped.size(), 0);
    const bit* next = bits.data();
    for (std::size_t i = 0; i < plan.known.size(); ++i)
        d_symbols[history + i] =
            plan.known[i] != 0 ? plan.known[i] : plan.scrambler[i] * symbol_of(*next++);

    for (std::size_t phase = 0; phase < sps; ++phase) {
        std::array<tap, history + 1> taps{};
        for (int age = 0; age <= history; ++age) {
            const double time = age - pulse_reach + static_cast<double>(phase) / sps;
            taps[age] = {&d_symbols[history - age],
                         d_amplitude * static_cast<float>(pulse(time))};
        }
        weighted_sum(taps, d_shaped);
        for (std::size_t i = 0; i < d_shaped.size(); ++i)
            samples[i * sps + phase] = d_shaped[i];
    }
}

} // namespace gr::djscc
