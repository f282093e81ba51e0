#pragma once

#include <gnuradio/djscc/core/api.h>
#include <gnuradio/djscc/core/span.h>

#include <array>

namespace gr::djscc {

//! Two binary sources X1 and X2 without memory: any joint distribution of a pair of bits.
class DJSCC_API pair_model
{
public:
    //! Pr(X1 = a, X2 = b) at [a][b].
    using table = std::array<std::array<double, 2>, 2>;

    /*!
     * \param alpha Pr(X1 = 0)
     * \param p1    Pr(X2 = 1 | X1 = 0)
     * \param p2    Pr(X2 = 0 | X1 = 1)
     */
    pair_model(double alpha, double p1, double p2);

    //! Uniform bits that differ with probability p.
    static pair_model symmetric(double p);

    //! From probabilities or counts; they are scaled to sum to 1.
    static pair_model from_joint(const table& joint);

    //! The model with the frequencies of two equally long sequences.
    static pair_model fit(span<const bit> x1, span<const bit> x2);

    double alpha() const { return d_alpha; }
    double p1() const { return d_p1; }
    double p2() const { return d_p2; }
    table joint() const;

    //! The same pair, with X1 and X2 exchanged.
    pair_model swapped() const;

    double flip_probability() const; //!< Pr(X1 != X2)
    double joint_entropy() const;    //!< H(X1, X2), in bits
    double mutual_information() const;

    //! The entropy of source 1 or 2, given the other.
    double conditional_entropy(int source) const;

private:
    double d_alpha;
    double d_p1;
    double d_p2;
};

} // namespace gr::djscc
