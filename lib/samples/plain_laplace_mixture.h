// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What weigh_mixture computes for one band, written plainly: read this first. The tests
// hold the kernel to it.

#include "samples/laplace_mixture.h"

#include <cmath>
#include <vector>

namespace gr::djscc::plain {

struct laplace {
    double weight;
    double centre;
    double decay;
};

struct weighed_sample {
    double log_likelihood;
    double mean;
    double variance;
    std::vector<double> extrinsic;
};

inline std::vector<double> chances_of_levels(const std::vector<laplace>& mixture,
                                             int levels)
{
    std::vector<double> chances(levels, double{outlier_weight} / levels);
    for (const laplace& part : mixture) {
        const auto shape = [&](int level) {
            return std::exp(-part.decay * std::abs(level - part.centre));
        };
        double sum = 0;
        for (int level = 0; level < levels; ++level)
            sum += shape(level);
        for (int level = 0; level < levels; ++level)
            chances[level] += part.weight * shape(level) / sum;
    }
    return chances;
}

//! `llrs` are those of the sample's Gray-coded bits, highest first.
inline weighed_sample weigh_sample(const std::vector<laplace>& mixture,
                                   const std::vector<double>& llrs)
{
    const std::size_t bits = llrs.size();
    const std::vector<double> chances = chances_of_levels(mixture, 1 << bits);
    std::vector<std::array<double, 2>> by_bit(bits);
    std::array<double, 3> moments{};
    for (std::size_t level = 0; level < chances.size(); ++level) {
        const auto bit_of = [&](std::size_t k) {
            return ((level ^ (level >> 1)) >> (bits - 1 - k)) & 1;
        };
        double mass = chances[level];
        for (std::size_t k = 0; k < bits; ++k)
            mass /= 1 + std::exp(bit_of(k) ? -llrs[k] : llrs[k]);
        for (std::size_t k = 0; k < bits; ++k)
            by_bit[k][bit_of(k)] += mass;
        for (std::size_t power = 0; power < moments.size(); ++power)
            moments[power] += mass * std::pow(level, power);
    }
    const double mean = moments[1] / moments[0];
    weighed_sample found{
        std::log(moments[0]), mean, moments[2] / moments[0] - mean * mean, {}};
    for (std::size_t k = 0; k < bits; ++k)
        found.extrinsic.push_back(std::log(by_bit[k][1] / by_bit[k][0]) - llrs[k]);
    return found;
}

} // namespace gr::djscc::plain
