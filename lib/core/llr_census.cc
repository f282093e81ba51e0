// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/llr_census.h"

#include <gnuradio/djscc/core/bits.h>

#include <array>
#include <cmath>
#include <cstring>

namespace gr::djscc {
namespace {

constexpr float largest_float = std::numeric_limits<float>::max();

constexpr double steps_per_llr = 32;
constexpr std::size_t entropy_steps = 512;

const std::array<float, entropy_steps + 1>& entropy_table()
{
    static const auto table = [] {
        std::array<float, entropy_steps + 1> values{};
        for (std::size_t i = 0; i < entropy_steps; ++i)
            values[i] = binary_entropy(1 / (1 + std::exp((i + 0.5) / steps_per_llr)));
        return values;
    }();
    return table;
}

//! The entropy of a bit whose LLR is so many steps.
float entropy_at(const std::array<float, entropy_steps + 1>& table, double steps)
{
    return table[static_cast<int>(std::min<double>(steps, entropy_steps))];
}

//! In four parts, so that no addition waits for the last.
template <typename Item, typename Term>
double sum_of_terms(const std::vector<Item>& items, Term term)
{
    std::array<float, 4> sums{};
    std::size_t i = 0;
    for (; i + sums.size() <= items.size(); i += sums.size())
        for (std::size_t part = 0; part < sums.size(); ++part)
            sums[part] += term(items[i + part]);
    for (; i < items.size(); ++i)
        sums[0] += term(items[i]);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

struct size_class {
    double size = 0; //!< the mean
    float count = 0;
};

//! Sizes by quarters of an octave, in which the entropy is all but linear.
std::vector<size_class> classes_of(const std::vector<float>& sizes)
{
    const auto class_of = [](float size) {
        std::int32_t bits = 0;
        std::memcpy(&bits, &size, sizeof bits);
        return bits >> 21;
    };
    std::int32_t first = class_of(largest_float);
    std::int32_t last = 0;
    for (const float size : sizes) {
        first = std::min(first, class_of(size));
        last = std::max(last, class_of(size));
    }
    std::vector<size_class> classes(std::max(last - first + 1, 0));
    for (const float size : sizes) {
        size_class& its = classes[class_of(size) - first];
        its.size += size;
        its.count += 1;
    }
    classes.erase(std::remove_if(classes.begin(), classes.end(),
                                 [](const size_class& each) { return each.count == 0; }),
                  classes.end());
    for (size_class& each : classes)
        each.size /= each.count;
    return classes;
}

} // namespace

llr_census::llr_census(span<const float> llrs, std::size_t most)
    : d_count(std::min(llrs.size(), most))
{
    d_sizes.resize(d_count);
    float* const sizes = d_sizes.data();
    if (d_count == llrs.size()) {
        std::copy(llrs.begin(), llrs.end(), sizes);
    } else {
        std::size_t at = 0;
        sample(llrs.size(), most, [&](std::size_t i) { sizes[at++] = llrs[i]; });
    }
    int erasures = 0;
    for (float& size : d_sizes) {
        size = std::min(std::abs(size), largest_float);
        erasures += size > 0 ? 0 : 1;
    }
    if (erasures > 0)
        d_sizes.erase(std::remove_if(d_sizes.begin(), d_sizes.end(),
                                     [](float size) { return !(size > 0); }),
                      d_sizes.end());
}

double llr_census::entropy(double scale) const
{
    const auto& table = entropy_table();
    const double steps = scale * steps_per_llr;
    return sum_of_terms(d_sizes,
                        [&](float size) { return entropy_at(table, size * steps); }) /
           d_count;
}

double llr_census::scale_for(double claimed) const
{
    const auto& table = entropy_table();
    const std::vector<size_class> classes = classes_of(d_sizes);
    double scale = 1;
    double factor = 0x1p128;
    for (int halvings = 0; halvings < 13; ++halvings, factor = std::sqrt(factor)) {
        const double steps = scale * steps_per_llr;
        const double sum = sum_of_terms(classes, [&](const size_class& each) {
            return each.count * entropy_at(table, each.size * steps);
        });
        scale *= sum > claimed * d_count ? factor : 1 / factor;
    }
    return scale;
}

bool llr_census::shows_signal() const
{
    double sum = 0;
    double squares = 0;
    for (const double size : d_sizes) {
        sum += size;
        squares += size * size;
    }
    // Squared mean over mean square is 1 for hard decisions, and 2 / pi for noise.
    const auto count = static_cast<double>(d_sizes.size());
    return count > 0 && sum * sum > count * squares * (M_2_PI + 1.5 / std::sqrt(count));
}

void rescale(span<const float> llrs, double scale, std::vector<float>& result)
{
    result.resize(llrs.size());
    if (scale > 1e-30 && scale < 1e30) { // the same in floats, which is faster
        std::transform(llrs.begin(), llrs.end(), result.begin(),
                       [factor = static_cast<float>(scale)](float llr) {
                           const auto finite = [](float x) {
                               return std::min(std::max(x, -largest_float),
                                               largest_float);
                           };
                           return finite(finite(llr) * factor);
                       });
        return;
    }
    std::transform(llrs.begin(), llrs.end(), result.begin(),
                   [&](float llr) { return scaled_llr(llr, scale); });
}

} // namespace gr::djscc
