#include "modem/baseband.h"

#include "modem/layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::djscc::modem {
namespace {

//! The number of symbol periods that the matched filter spans.
constexpr std::size_t filter_symbols = 2 * pulse_reach + 1;

//! The matched filter for a time `delay` symbols after its middle sample.
std::vector<float> matched_filter(std::size_t sps, double delay)
{
    std::vector<float> weights(filter_symbols * sps);
    for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] =
            static_cast<float>(pulse(static_cast<double>(i) / sps - pulse_reach - delay));
    // Both filters pass DC exactly alike, so that one estimate of it serves both.
    const float sum = std::accumulate(weights.begin(), weights.end(), 0.0F);
    for (float& weight : weights)
        weight /= sum;
    return weights;
}

} // namespace

void dc_blocker::remove(span<sample> on_time, span<sample> half_later)
{
    for (std::size_t at = 0; at < on_time.size();) {
        const std::size_t count =
            std::min(on_time.size() - at, stretch - d_unlearned.size());
        d_unlearned.insert(d_unlearned.end(), &on_time[at], &on_time[at] + count);
        if (d_recent.empty())
            learn(d_unlearned);
        const sample offset = d_offset;
        for (std::size_t i = at; i < at + count; ++i) {
            on_time[i] -= offset;
            half_later[i] -= offset;
        }
        if (d_unlearned.size() == stretch) {
            learn(d_unlearned);
            d_unlearned.clear();
        }
        at += count;
    }
}

void dc_blocker::learn(span<const sample> symbols)
{
    constexpr std::size_t remembered = 64;
    std::complex<double> mean;
    for (const sample x : symbols)
        mean += x;
    mean /= static_cast<double>(symbols.size());
    double scatter = 0;
    for (const sample x : symbols)
        scatter += std::norm(std::complex<double>(x) - mean);

    // Exact silence is padding that never passed the radio, and says next to nothing.
    d_recent.push_back({mean, scatter > 0 ? 1 / scatter : 1e-100});
    if (d_recent.size() > remembered)
        d_recent.pop_front();
    summary total{};
    for (const summary& part : d_recent) {
        total.mean += part.weight * part.mean;
        total.weight += part.weight;
    }
    d_offset = sample(total.mean / total.weight);
}

baseband::baseband(int sps)
    : d_sps(sps), d_filters{matched_filter(sps, 0), matched_filter(sps, 0.5)}
{
}

void baseband::append(span<const sample> input)
{
    if (input.empty())
        return;
    const bool first = d_input.empty();
    const std::size_t old = first ? pulse_reach * d_sps : d_input.size();
    d_input.resize(old + input.size());
    const float* from = floats_of(input.data());
    const span<float> to = floats_of(span<sample>(d_input).subspan(old));
    for (std::size_t i = 0; i < to.size(); ++i)
        to[i] = std::abs(from[i]) < 1e30F ? from[i] : 0;
    if (first) // a jump from 0 to a large DC offset would ring in the filter
        std::fill_n(d_input.begin(), old, d_input[old]);

    const std::size_t periods = d_input.size() / d_sps;
    if (periods < filter_symbols)
        return;
    filter(periods - filter_symbols + 1);

    const std::size_t held = d_streams[0].size();
    if (d_begin + static_cast<std::int64_t>(held) < std::int64_t{dc_blocker::stretch})
        return;
    d_blocker.remove(span<sample>(d_streams[0]).subspan(d_clean),
                     span<sample>(d_streams[1]).subspan(d_clean));
    d_clean = static_cast<std::int64_t>(held);
}

void baseband::filter(std::size_t symbols)
{
    const std::size_t periods = symbols + filter_symbols - 1;
    d_phases.resize(periods * d_sps);
    for (std::size_t phase = 0; phase < d_sps; ++phase)
        for (std::size_t i = 0; i < periods; ++i)
            d_phases[phase * periods + i] = d_input[i * d_sps + phase];
    d_input.erase(d_input.begin(), d_input.begin() + symbols * d_sps);

    std::vector<tap> taps(filter_symbols * d_sps);
    for (int half = 0; half < 2; ++half) {
        for (std::size_t i = 0; i < taps.size(); ++i)
            taps[i] = {floats_of(&d_phases[i % d_sps * periods + i / d_sps]),
                       d_filters[half][i]};
        auto& stream = d_streams[half];
        stream.resize(stream.size() + symbols);
        weighted_sum(taps, floats_of({&stream[stream.size() - symbols], symbols}));
    }
}

void baseband::forget_before(std::int64_t time)
{
    // Waiting until half can go keeps the cost of moving the rest in proportion.
    const std::int64_t stale = std::min(time - reach, end()) - d_begin;
    if (2 * stale <= d_clean)
        return;
    for (auto& stream : d_streams)
        stream.erase(stream.begin(), stream.begin() + stale);
    d_begin += stale;
    d_clean -= stale;
}

void baseband::read(double time, float scale, span<sample> out) const
{
    interpolate(time, &interpolator::value, scale, out);
}

void baseband::read_slope(double time, float scale, span<sample> out) const
{
    interpolate(time, &interpolator::slope, 2 * scale, out);
}

void baseband::interpolate(double time,
                           weights interpolator::*kind,
                           float scale,
                           span<sample> out) const
{
    const double halves = 2 * (time - static_cast<double>(d_begin));
    const double whole = std::floor(halves);
    const weights& chosen = interpolator::at(halves - whole).*kind;
    const std::int64_t oldest = static_cast<std::int64_t>(whole) - interpolator::before;

    // Output i reads the half-symbol samples from oldest + 2 i on.
    const auto size = static_cast<std::int64_t>(out.size());
    const std::int64_t room = 2 * d_clean - interpolator::length - oldest;
    const std::int64_t first = std::clamp<std::int64_t>((1 - oldest) / 2, 0, size);
    const std::int64_t last = std::clamp(room < 0 ? 0 : room / 2 + 1, first, size);
    std::fill(out.begin(), out.begin() + first, sample());
    std::fill(out.begin() + last, out.end(), sample());
    if (first == last)
        return;

    std::array<tap, interpolator::length> taps{};
    for (int j = 0; j < interpolator::length; ++j) {
        const std::int64_t at = oldest + 2 * first + j;
        taps[j] = {floats_of(&d_streams[at % 2][at / 2]), scale * chosen[j]};
    }
    weighted_sum(taps, floats_of(out.subspan(first, last - first)));
}

} // namespace gr::djscc::modem
