// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How unreliable a copy is. Its LLRs are taken to be right up to one unknown scale, which
// for hard decisions is the whole of the error rate.

#include <gnuradio/djscc/ldpc/ldpc_code.h>

#include <array>

namespace gr::djscc {

//! The size of an LLR on a logarithmic scale with eight steps to the octave.
using llr_level = std::uint8_t;
constexpr llr_level erased_level = 0;
constexpr llr_level known_level = 255;

template <typename T>
using for_each_level = std::array<T, 256>;

//! A frame's hard decisions and levels.
struct graded_copy {
    explicit graded_copy(span<const float> llrs);

    bit_vector bits;
    std::vector<llr_level> levels;
    for_each_level<double> sizes{}; //!< the mean of each level's LLRs
};

class noise_estimator
{
public:
    explicit noise_estimator(const graded_copy& copy);

    //! The sizes of the levels' LLRs at a scale.
    for_each_level<float> llrs(double scale) const;

    //! The entropy of the frame's errors, in bits, if the LLRs are true at this scale.
    double entropy(double scale) const;

    //! Forgets all checks.
    void clear();

    //! Counts a segment's checks. `syndrome` is that of the errors.
    void observe(const ldpc_code& code,
                 span<const bit> syndrome,
                 span<const llr_level> levels,
                 std::size_t segments);

    //! With two standard deviations to each side.
    struct scales {
        double lowest;
        double likeliest;
        double highest;
    };
    scales estimate() const;

    //! The least that these errors cost at any scale, in bits.
    double entropy_of(const for_each_level<std::size_t>& errors) const;

private:
    double log_likelihood(double scale) const;

    for_each_level<double> d_sizes;
    for_each_level<std::size_t> d_counts{};
    std::vector<llr_level> d_used; //!< but for the erased and the known
    double d_log_low = 0;          //!< the range of scales
    double d_log_high = 0;

    //! With one level, checks differ only in their degrees: the even and odd of each.
    std::map<std::size_t, std::array<std::size_t, 2>> d_by_degree;
    //! With more, each check's levels, then known_level, and then its sum.
    std::vector<llr_level> d_checks;
};

} // namespace gr::djscc
