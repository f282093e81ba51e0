#pragma once

#include <vector>

namespace gr::djscc::modem {

//! A Kalman filter and smoother for a value and its slope, which both wander: a carrier's
//! phase and frequency, or a clock's delay and drift.
class ramp_filter
{
public:
    struct ramp {
        double value;
        double slope;
    };

    //! \param variance of the errors in `start`
    //! \param wander   the variance that each gains in a unit of time
    ramp_filter(ramp start, ramp variance, ramp wander)
        : d_wander(wander), d_now{start, variance.value, 0, variance.slope}
    {
    }

    //! Moves on by `time`, forwards or backwards, and returns the prediction.
    ramp advance(double time);

    //! Ends a step with the first derivative of the log-likelihood at the predicted
    //! value, and the expected size of the second.
    void observe(double score, double information);

    //! The estimate at each of the first `count` steps, given all of those steps.
    std::vector<ramp> smoothed(std::size_t count) const;

private:
    struct belief {
        ramp mean;
        double value_variance, covariance, slope_variance;
    };
    struct step {
        double time;
        belief predicted, filtered;
    };

    ramp d_wander;
    belief d_now;
    std::vector<step> d_steps;
};

} // namespace gr::djscc::modem
