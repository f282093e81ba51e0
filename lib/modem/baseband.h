#pragma once

#include "modem/kernels.h"
#include "modem/pulse.h"

#include <array>
#include <deque>

namespace gr::djscc::modem {

/*!
 * \brief Takes the DC offset out of a stream.
 *
 * The offset is the mean of the last few thousand symbols, in which each stretch counts
 * by the inverse of its variance. So a strong burst does not disturb a weak neighbour.
 */
class dc_blocker
{
public:
    //! The estimate changes after this many symbols, and the first needs as many.
    static constexpr std::size_t stretch = 64;

    //! Subtracts the offset from the same symbols of both streams.
    void remove(span<sample> on_time, span<sample> half_later);

private:
    struct summary {
        std::complex<double> mean;
        double weight;
    };

    void learn(span<const sample> symbols);

    std::deque<summary> d_recent;
    std::vector<sample> d_unlearned;
    sample d_offset;
};

/*!
 * \brief The recent input, after the matched filter and without DC, at two samples a
 * symbol.
 *
 * Time is counted in symbol periods from the first input sample. A symbol of a burst
 * with amplitude A comes out as A.
 */
class baseband
{
public:
    explicit baseband(int sps);

    void append(span<const sample> input);

    //! The time up to which there are samples.
    std::int64_t end() const { return d_begin + d_clean; }

    //! Lets go of what is not needed to read from `time` on.
    void forget_before(std::int64_t time);

    //! The samples at time + half / 2, and then one a symbol up to end().
    const sample* samples(int half, std::int64_t time) const
    {
        return &d_streams[half][time - d_begin];
    }

    //! Writes `scale` times the signal at `time`, time + 1 and so on; 0 where it has
    //! none.
    void read(double time, float scale, span<sample> out) const;

    //! The same for the signal's rate of change, per symbol period.
    void read_slope(double time, float scale, span<sample> out) const;

    //! Reading at some time needs the samples up to this many symbols from it.
    static constexpr int reach = interpolator::length / 4 + 1;

private:
    using weights = std::array<float, interpolator::length>;

    void filter(std::size_t symbols);
    void interpolate(double time,
                     weights interpolator::*kind,
                     float scale,
                     span<sample> out) const;

    std::size_t d_sps;
    std::vector<sample> d_input;
    std::vector<sample> d_phases;
    std::array<std::vector<float>, 2> d_filters;
    std::array<std::vector<sample>, 2> d_streams;
    std::int64_t d_begin = 0;
    std::int64_t d_clean = 0; //!< how many symbols of the streams have lost their DC
    dc_blocker d_blocker;
};

} // namespace gr::djscc::modem
