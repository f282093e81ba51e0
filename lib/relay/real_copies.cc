// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/real_copies.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gr::djscc {
namespace {

//! The mean square of the values that are not erasures.
double mean_square(span<const float> values)
{
    double sum = 0;
    std::size_t heard = 0;
    for (const float value : values) {
        const double clean = summable(value);
        sum += clean * clean;
        heard += clean != 0 ? 1 : 0;
    }
    return heard > 0 ? sum / static_cast<double>(heard) : 0;
}

//! Solves 4 s^2 + 4 s = the mean square.
double strength_of(span<const float> llrs)
{
    const double square = mean_square(llrs);
    return square / (2 + 2 * std::sqrt(1 + square));
}

//! A soft symbol is tanh(llr / softness). The mean, at 2, is best for a weak second hop,
//! but with a strong one it loses 0.05 dB to amplifying. This is never behind that, and
//! within 0.015 dB of the mean wherever the relay cannot decode.
constexpr float softness = 3;

//! Several times faster than std::tanh.
float soft_symbol(float llr)
{
    return 1 - 2 / (1 + std::exp(std::min(2 / softness * llr, 30.0F)));
}

//! The LLR of the source's symbol, as a function of the soft symbol that arrived.
class soft_likelihood
{
public:
    soft_likelihood(double first_hop, double second_hop)
    {
        // The chance that the relay's LLR of a 1 is in each bin. For a 0 it is mirrored.
        const double spread = 2 * std::sqrt(first_hop);
        const double width =
            2 * std::min(8.0 * softness, 2 * first_hop + 5 * spread) / bins;
        std::array<double, bins> chances{};
        std::array<double, bins> symbols{};
        double below = 0;
        double power = 0;
        for (int i = 0; i < bins; ++i) {
            const double llr = (i - (bins - 1) / 2.0) * width;
            const double up_to =
                i == bins - 1
                    ? 1
                    : std::erfc((2 * first_hop - llr - width / 2) / spread * M_SQRT1_2) /
                          2;
            chances[i] = up_to - std::exchange(below, up_to);
            symbols[i] = std::tanh(llr / softness);
            power += chances[i] * symbols[i] * symbols[i];
        }
        // Less noise than this would show the bins, and the error of the reported level.
        const double noise = std::max(1 / std::sqrt(second_hop), 0.1);
        const double gain = 1 / std::sqrt(power);
        const double step = (std::min(gain * symbols.back(), 4.0) + 4 * noise) / points;
        d_points_per_llr = static_cast<float>(1 / (2 * second_hop * step));
        for (int point = 0; point <= points; ++point) {
            double one = 1e-300;
            double zero = one;
            for (int i = 0; i < bins; ++i) {
                const double miss = (point * step - gain * symbols[i]) / noise;
                const double density = std::exp(-miss * miss / 2);
                one += chances[i] * density;
                zero += chances[bins - 1 - i] * density;
            }
            d_llrs[point] = static_cast<float>(std::log(one / zero));
        }
    }

    float operator()(float arrived) const
    {
        const float at = std::min(std::abs(arrived) * d_points_per_llr, points - 1e-3F);
        const int point = static_cast<int>(at);
        const float rise = d_llrs[point + 1] - d_llrs[point];
        return std::copysign(d_llrs[point] + (at - static_cast<float>(point)) * rise,
                             arrived);
    }

private:
    static constexpr int bins = 96;
    static constexpr int points = 48;

    std::array<float, points + 1> d_llrs{};
    float d_points_per_llr;
};

} // namespace

copy_report send_real_copy(copy_kind kind, span<const float> heard, span<float> symbols)
{
    const double strength = strength_of(heard);
    double energy = 0;
    for (std::size_t i = 0; i < heard.size(); ++i) {
        const float llr = summable(heard[i]);
        symbols[i] = kind == copy_kind::soft ? soft_symbol(llr) : llr;
        energy += double{symbols[i]} * symbols[i];
    }
    const bool silent = energy < 1e-30;
    const double just_under_one = 1 - 1e-6;
    const auto gain = static_cast<float>(
        silent ? 0
               : just_under_one * std::sqrt(static_cast<double>(heard.size()) / energy));
    for (float& symbol : symbols)
        symbol *= gain;
    if (silent)
        return {copy_kind::silent};
    const auto heard_db = static_cast<int>(std::lround(10 * std::log10(strength / 2)));
    return copy_report::from_number(copy_report{kind, heard_db}.number());
}

void add_real_copy(const relay_copy& copy, span<float> llrs)
{
    const auto add = [&](auto llr_of) {
        for (std::size_t i = 0; i < llrs.size(); ++i)
            llrs[i] += llr_of(summable(copy.llrs[i]));
    };
    if (copy.report.kind == copy_kind::repeated)
        return add([](float llr) { return llr; });
    const double first = 2 * std::pow(10.0, copy.report.heard_db / 10.0);
    const double second = strength_of(copy.llrs);
    if (second < 1e-12)
        return;
    if (copy.report.kind == copy_kind::soft)
        return add(soft_likelihood(first, second));
    // The symbol is sqrt(s1 / (s1 + 1)) strong, in noise of 1 / (s1 + 1) + 1 / s2.
    const auto weight =
        static_cast<float>(std::sqrt(first * (first + 1)) / (first + second + 1));
    add([=](float llr) { return weight * llr; });
}

} // namespace gr::djscc
