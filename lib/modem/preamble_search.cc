#include "modem/preamble_search.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc::modem {
namespace {

//! Noise passes this about once in 30,000 symbols, which acquisition can afford to
//! refute.
constexpr float threshold = 13.5F;

//! A peak is a sidelobe if one that is this much stronger overlaps it.
constexpr float dominance = 1.5F;

constexpr std::int64_t most_at_once = 4096;

std::vector<float> signs_of(std::string_view digits)
{
    std::vector<float> signs;
    for (const char digit : digits)
        signs.push_back(symbol_of(digit == '1'));
    return signs;
}

} // namespace

preamble_search::preamble_search(const layout& shape)
    : d_length(shape.preamble_symbols()), d_segment(signs_of(shape.segment)),
      d_combiner(shape.segment.size(), signs_of(shape.segment_signs))
{
    const double band = 0.5 / static_cast<double>(d_segment.size());
    const auto bands = static_cast<int>(std::ceil(searched_offset / band));
    for (int b = -bands; b < bands; ++b) {
        auto& tone = d_tones.emplace_back(4 * d_segment.size());
        for (std::size_t i = 0; i < tone.size(); ++i)
            tone[i] = sample(std::polar(1.0, -2 * M_PI * (b + 0.5) * band * i));
    }
}

void preamble_search::advance(const baseband& signal)
{
    // Each round reads a preamble's length more than it searches, so it waits for enough
    // to be worth that, but never for more than a header holds.
    const auto length = static_cast<std::int64_t>(d_length);
    while (signal.end() - length - d_searched >= length / 2)
        search(signal, std::min(signal.end() - length - d_searched, most_at_once));
}

void preamble_search::search(const baseband& signal, std::size_t count)
{
    for (int half = 0; half < 2; ++half)
        measure({signal.samples(half, d_searched), count + d_length}, d_strengths[half]);
    for (std::size_t i = 0; i < count; ++i)
        for (int half = 0; half < 2; ++half)
            if (d_strengths[half][i] > threshold)
                note(static_cast<double>(d_searched + i) + 0.5 * half,
                     d_strengths[half][i]);
    d_searched += static_cast<std::int64_t>(count);
}

void preamble_search::measure(span<const sample> window, std::vector<float>& strengths)
{
    const std::size_t count = window.size() - d_length;
    strengths.assign(count + segment_combiner::overrun, 0);
    d_energies.resize(window.size() + 1);
    double total = 0;
    for (std::size_t i = 0; i < window.size(); ++i)
        d_energies[i + 1] = total += std::norm(std::complex<double>(window[i]));
    if (total < 1e-70)
        return;
    const auto scale = static_cast<float>(1 / std::sqrt(total));

    const std::size_t starts = window.size() - d_segment.size();
    for (int part = 0; part < 2; ++part) {
        d_parts[part].resize(window.size());
        d_correlations[part].resize(starts + segment_combiner::overrun);
    }
    std::vector<float> weights = d_segment;
    for (float& weight : weights)
        weight *= scale;
    for (const std::vector<sample>& tone : d_tones) {
        mix(window, tone, d_parts[0].data(), d_parts[1].data());
        for (int part = 0; part < 2; ++part)
            sliding_sum(weights, d_parts[part].data(),
                        {d_correlations[part].data(), starts});
        d_combiner.raise_peaks(d_correlations[0].data(), d_correlations[1].data(),
                               {strengths.data(), count});
    }

    // The floor keeps rounding errors beside a far stronger signal from counting.
    const double share = 1 / total;
    for (std::size_t i = 0; i < count; ++i)
        strengths[i] /= static_cast<float>(
            (d_energies[i + d_length] - d_energies[i]) * share + 1e-13);
}

void preamble_search::note(double time, float strength)
{
    if (d_peaks.size() == d_judged || time - d_peaks.back().time > 1)
        d_peaks.push_back({time, strength});
    else if (strength > d_peaks.back().strength)
        d_peaks.back() = {time, strength};
}

bool preamble_search::is_sidelobe(const peak& candidate) const
{
    for (const peak& rival : d_peaks) {
        const double later = rival.time - candidate.time;
        if (later >= static_cast<double>(d_length))
            break;
        if (rival.strength > dominance * candidate.strength)
            return true;
    }
    return false;
}

std::optional<double> preamble_search::front()
{
    const auto length = static_cast<double>(d_length);
    for (; d_judged < d_peaks.size(); ++d_judged) {
        const peak next = d_peaks[d_judged];
        for (; d_peaks.front().time <= next.time - length; --d_judged)
            d_peaks.pop_front();
        if (next.time + length > static_cast<double>(d_searched))
            break;
        if (!is_sidelobe(next))
            return next.time;
    }
    return std::nullopt;
}

std::int64_t preamble_search::earliest() const
{
    return d_judged < d_peaks.size() ? static_cast<std::int64_t>(d_peaks[d_judged].time)
                                     : d_searched;
}

} // namespace gr::djscc::modem
