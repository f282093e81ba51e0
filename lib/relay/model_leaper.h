// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/source/markov_model.h>

namespace gr::djscc {

/*!
 * \brief Lengthens the steps of expectation maximisation.
 *
 * A step covers only the share of the way that the evidence is of complete knowledge.
 * With a matched code, which sends no bit as it is, that starts near a thousandth. In
 * Walsh functions of the context, each term of the log odds has a share of its own. So
 * each has a gain, which grows while its steps agree and shrinks when they turn.
 */
class model_leaper
{
public:
    explicit model_leaper(const markov_model& start);

    //! The model for the next pass.
    const markov_model& model() const { return d_model; }

    //! Takes the estimate of a pass that used model().
    void leap_past(const markov_model& estimate);

private:
    markov_model d_model;
    std::vector<double> d_gains;
    std::vector<double> d_last_steps;
};

} // namespace gr::djscc
