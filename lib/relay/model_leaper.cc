// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/model_leaper.h"

#include <algorithm>
#include <cmath>

namespace gr::djscc {
namespace {

constexpr double first_gain = 64;
constexpr double least_gain = 0.1;
constexpr double largest_gain = 2000;
constexpr double gain_factor = 3;
constexpr double longest_leap = 0.4; //!< of a term of the log odds

double log_odds(double p) { return std::log(p / (1 - p)); }

//! The Walsh-Hadamard transform of each table. Done twice, it multiplies by `contexts`.
void transform(std::vector<double>& values, std::size_t contexts)
{
    for (std::size_t half = 1; half < contexts; half *= 2)
        for (std::size_t i = 0; i < values.size(); ++i)
            if ((i & half) == 0) {
                const double difference = values[i] - values[i + half];
                values[i] += values[i + half];
                values[i + half] = difference;
            }
}

} // namespace

model_leaper::model_leaper(const markov_model& start)
    : d_model(start), d_gains(start.table().size(), first_gain),
      d_last_steps(d_gains.size())
{
}

void model_leaper::leap_past(const markov_model& estimate)
{
    const std::size_t contexts = d_model.contexts();
    std::vector<double> table = estimate.table();
    std::vector<double> leaps(table.size());
    for (std::size_t i = 0; i < table.size(); ++i)
        leaps[i] = (log_odds(table[i]) - log_odds(d_model.table()[i])) / contexts;
    transform(leaps, contexts);
    for (std::size_t i = 0; i < table.size(); ++i) {
        const double step = leaps[i];
        double& gain = d_gains[i];
        if (step * d_last_steps[i] < 0)
            gain /= gain_factor;
        else if (step * d_last_steps[i] > 0)
            gain = std::min(gain * gain_factor, largest_gain);
        gain = std::clamp(gain, least_gain,
                          std::max(least_gain, longest_leap / std::abs(step)));
        d_last_steps[i] = step;
        leaps[i] = gain * step;
    }
    transform(leaps, contexts);
    for (std::size_t i = 0; i < table.size(); ++i) {
        const double leap = std::clamp(leaps[i], -2 * longest_leap, 2 * longest_leap);
        table[i] =
            1 / (1 + std::exp(-std::clamp(log_odds(table[i]) + leap, -14.0, 14.0)));
    }
    d_model = markov_model::from_table(std::move(table), d_model.segments());
}

} // namespace gr::djscc
