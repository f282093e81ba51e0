#include "modem/demodulator.h"

#include "modem/tracker.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc::modem {
namespace {

//! Sums over symbols from which the delay and the phase have been taken out.
struct moments {
    double count = 0, known = 0, match = 0, real_energy = 0, imag_energy = 0;

    void add(span<const sample> symbols, const float* known_symbols)
    {
        const span<const float> signs(known_symbols, symbols.size());
        count += static_cast<double>(symbols.size());
        known +=
            static_cast<double>(signs.size() - std::count(signs.begin(), signs.end(), 0));
        match += correlate(symbols.data(), signs).real();
        for (const sample x : symbols) {
            real_energy += double{x.real()} * x.real();
            imag_energy += double{x.imag()} * x.imag();
        }
    }

    double noise_density() const { return 2 * imag_energy / count; }

    //! The known symbols give one estimate, and the excess of the real parts' power over
    //! the imaginary parts' another. Each counts by the inverse of its variance.
    double signal_power() const
    {
        const double coherent = match * match / (known * known);
        const double blind = std::max(real_energy - imag_energy, 0.0) / count;
        const double blind_weight = count * coherent / (coherent + noise_density() / 2);
        return (known * coherent + blind_weight * blind) / (known + blind_weight);
    }
};

//! How many times noisier a block is than its burst, where that is beyond chance.
float excess_noise(span<const sample> points, float amplitude, double variance)
{
    float scatter = 0;
    for (const sample x : points)
        scatter += (std::abs(x.real()) - amplitude) * (std::abs(x.real()) - amplitude);
    return static_cast<float>(std::max(1.0, scatter / (variance * points.size()) - 0.6));
}

void extract_payload(const burst_plan& plan,
                     span<const tracked_block> blocks,
                     span<const sample> symbols,
                     double power,
                     double snr,
                     received_burst& result)
{
    const auto amplitude = static_cast<float>(std::sqrt(power));
    const float to_unit = 1 / amplitude;
    result.symbols.resize(result.header.bits);
    result.llrs.resize(result.header.bits);
    std::size_t i = 0;
    std::size_t next = 0;
    for (const tracked_block& block : blocks) {
        for (; i < block.first; ++i)
            next += plan.scrambler[i] != 0 ? 1 : 0;
        const float to_llr =
            static_cast<float>(4 * snr) /
            excess_noise(symbols.subspan(i, block.count), amplitude, power / (2 * snr));
        for (; i < block.first + block.count; ++i)
            if (plan.scrambler[i] != 0) {
                result.symbols[next] = symbols[i] * (plan.scrambler[i] * to_unit);
                result.llrs[next] = to_llr * result.symbols[next].real();
                ++next;
            }
    }
}

//! What the first unbroken run of blocks says about the two radios.
void measure_offsets(span<const tracked_block> blocks,
                     int sps,
                     burst_estimates& estimates)
{
    std::size_t count = 1;
    while (count < blocks.size() && blocks[count].first == count * blocks[0].count)
        ++count;
    const tracked_block& first = blocks[0];
    const tracked_block& middle = blocks[count / 2];
    estimates.start =
        sps * (first.state.delay - first.state.drift * first.middle() - pulse_reach);
    estimates.frequency_offset = middle.state.frequency / (2 * M_PI);
    estimates.clock_offset_ppm = -1e6 * middle.state.drift;
}

} // namespace

received_burst demodulate(const baseband& signal,
                          const layout& shape,
                          const acquired_burst& burst,
                          int sps)
{
    const burst_plan plan(shape, burst.header);
    tracker follower(signal, shape, plan, burst);
    const std::vector<tracked_block> blocks = follower.track();

    // Symbols 15 dB above what the burst can reach are interference, and are erased.
    constexpr float strongest = 32;
    std::vector<sample> symbols(plan.known.size());
    moments sums;
    for (const tracked_block& block : blocks) {
        const span<sample> part(&symbols[block.first], block.count);
        follower.read(block, part.data());
        for (sample& x : part)
            x = std::norm(x) < strongest ? x : sample();
        sums.add(part, &plan.known[block.first]);
    }
    const double measured = sums.signal_power();
    const double power = measured > 1e-6 ? measured : 1e-6;
    const double snr = power / std::max(sums.noise_density(), 1e-6 * power);

    received_burst result;
    result.header = burst.header;
    extract_payload(plan, blocks, symbols, power, snr, result);
    measure_offsets(blocks, sps, result.estimates);
    result.estimates.snr_db = 10 * std::log10(snr);
    result.estimates.amplitude = std::sqrt(power) / burst.scale;
    result.estimates.erased_bits =
        std::count(result.symbols.begin(), result.symbols.end(), sample());
    return result;
}

} // namespace gr::djscc::modem
