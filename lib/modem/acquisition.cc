#include "modem/acquisition.h"

#include "modem/preamble_search.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::djscc::modem {
namespace {

//! Noise passes the first about once in 1e8 symbols. The best header that noise can
//! imitate reaches about 36, and a real one at -11 dB 115.
constexpr double least_preamble_significance = 22;
constexpr double least_header_significance = 45;

//! The frequency is found on sums of this many symbols, in steps of a quarter DFT bin.
constexpr std::size_t symbols_per_sum = 8;
constexpr double steps_per_bin = 4;

//! The preamble leaves the phase at the header's end uncertain, so the header is decoded
//! under several frequencies that move that phase by this many radians each.
constexpr double phase_between_guesses = 0.6;
constexpr int guesses_each_way = 4;

//! Where the parabola through three equally spaced values peaks, from -1 to 1.
double vertex(double left, double middle, double right)
{
    const double bend = 2 * middle - left - right;
    if (!(bend > 0 && std::isfinite(bend)))
        return right > left ? 1 : -1;
    return std::clamp((right - left) / (2 * bend), -1.0, 1.0);
}

double frequency_step(const layout& shape)
{
    return 2 * M_PI / steps_per_bin / static_cast<double>(shape.preamble_symbols());
}

int steps_each_way(const layout& shape)
{
    return static_cast<int>(2 * M_PI * searched_offset / frequency_step(shape)) + 2;
}

} // namespace

acquisition::acquisition(const layout& shape)
    : d_shape(shape), d_preamble(shape.preamble()), d_scrambler(shape.header_scrambler()),
      d_symbols(shape.payload_start()), d_aligned(shape.payload_start())
{
    for (int step = -steps_each_way(shape); step <= steps_each_way(shape); ++step)
        for (std::size_t i = 0; i < d_preamble.size(); i += symbols_per_sum)
            d_tones.emplace_back(std::polar(1.0, -step * frequency_step(shape) * i));
}

std::optional<acquired_burst> acquisition::acquire(const baseband& signal, double time)
{
    const span<sample> preamble(d_symbols.data(), d_preamble.size());
    signal.read(time, 1, preamble);
    const double power = energy_of(preamble) / static_cast<double>(preamble.size());
    if (power < 1e-70)
        return std::nullopt;
    const auto scale = static_cast<float>(1 / std::sqrt(power));
    signal.read(time, scale, preamble);
    const double frequency = find_frequency();
    time = find_time(signal, time, scale, frequency);

    signal.read(time, scale, d_symbols);
    align(preamble, frequency);
    // A header 100 dB above its preamble belongs to something else, and might overflow.
    if (significance(d_preamble, 0) < least_preamble_significance ||
        !(energy_of(d_symbols) < 1e10 * static_cast<double>(d_symbols.size())))
        return std::nullopt;
    auto burst = read_header(frequency);
    if (burst) {
        burst->start.delay = time;
        burst->scale = scale;
    }
    return burst;
}

double acquisition::find_frequency()
{
    std::vector<sample> sums(d_preamble.size() / symbols_per_sum);
    for (std::size_t i = 0; i < d_preamble.size(); ++i)
        sums[i / symbols_per_sum] += d_preamble[i] * d_symbols[i];
    std::vector<float> powers(d_tones.size() / sums.size());
    for (std::size_t row = 0; row < powers.size(); ++row) {
        sample sum;
        volk_32fc_x2_dot_prod_32fc(&sum, sums.data(), &d_tones[row * sums.size()],
                                   sums.size());
        powers[row] = std::norm(sum);
    }
    const auto best = std::max_element(powers.begin() + 1, powers.end() - 1);
    const auto steps = best - powers.begin() - steps_each_way(d_shape);
    return (steps + vertex(std::sqrt(best[-1]), std::sqrt(*best), std::sqrt(best[1]))) *
           frequency_step(d_shape);
}

double
acquisition::find_time(const baseband& signal, double time, float scale, double frequency)
{
    const span<sample> preamble(d_aligned.data(), d_preamble.size());
    const auto strength = [&](double at) {
        signal.read(at, scale, preamble);
        rotate(preamble, 0, -frequency, preamble.data());
        return std::abs(correlate(preamble.data(), d_preamble));
    };
    for (const double step : {0.35, 0.2})
        time +=
            step * vertex(strength(time - step), strength(time), strength(time + step));
    return time;
}

//! Takes `frequency` and then the preamble's phase out of the symbols, into d_aligned.
//! Returns their correlation with the preamble between the two steps.
sample acquisition::align(span<const sample> symbols, double frequency)
{
    rotate(symbols.first(d_preamble.size()), 0, -frequency, d_aligned.data());
    const sample correlation = correlate(d_aligned.data(), d_preamble);
    rotate(symbols, -std::arg(correlation), -frequency, d_aligned.data());
    return correlation;
}

//! The log-likelihood ratio that d_aligned holds `known` from `first` on. It looks at the
//! real parts alone, so that another burst's payload scores no more than noise does.
double acquisition::significance(span<const float> known, std::size_t first) const
{
    const double match = correlate(&d_aligned[first], known).real();
    double energy = 0;
    for (const sample x : span<const sample>(&d_aligned[first], known.size()))
        energy += x.real() * x.real();
    if (!(match > 0 && energy > 0))
        return 0;
    const auto count = static_cast<double>(known.size());
    return -count / 2 * std::log(std::max(1 - match * match / (count * energy), 1e-9));
}

std::optional<acquired_burst> acquisition::read_header(double frequency)
{
    const std::size_t first = d_preamble.size();
    const double step = phase_between_guesses / (0.5 * first + d_scrambler.size());
    const auto frequency_of = [&](std::size_t guess) {
        return frequency + step * (static_cast<int>(guess) - guesses_each_way);
    };
    std::array<header_evidence, 2 * guesses_each_way + 1> guesses;
    for (std::size_t g = 0; g < guesses.size(); ++g) {
        guesses[g].prior = std::abs(align(d_symbols, frequency_of(g)));
        for (std::size_t copy = 0; copy < d_scrambler.size(); copy += header_code_bits)
            for (std::size_t i = 0; i < header_code_bits; ++i)
                guesses[g].soft[i] +=
                    d_scrambler[copy + i] * d_aligned[first + copy + i].real();
    }
    const auto decoded = decode_header(guesses);
    if (!decoded)
        return std::nullopt;

    acquired_burst burst;
    burst.header = decoded->header;
    burst.start.frequency = frequency_of(decoded->guess);
    burst.start.phase = std::arg(align(d_symbols, burst.start.frequency));
    burst.frequency_error = step;
    const std::vector<float> known = d_shape.opening(burst.header);
    if (significance(span<const float>(known).subspan(first), first) <
        least_header_significance)
        return std::nullopt;

    const auto count = static_cast<double>(known.size());
    const double power = std::norm(correlate(d_aligned.data(), known)) / (count * count);
    burst.snr = power / std::max(energy_of(d_aligned) / count - power, 0.01 * power);
    return burst;
}

} // namespace gr::djscc::modem
