#pragma once

#include "core/aligned.h"
#include "modem/baseband.h"
#include "modem/layout.h"

#include <optional>

namespace gr::djscc::modem {

//! The search covers this much either way, as a fraction of the symbol rate.
constexpr double searched_offset = 0.0234;

/*!
 * \brief Finds the times at which a preamble may start.
 *
 * It correlates coherently with the whole preamble, at every half symbol and every half
 * DFT bin, and divides by the energy in the window: in noise of any level the result is
 * exponential with mean 1. The preamble repeats one segment, so the work splits into a
 * correlation with that segment at a few frequencies and a small DFT across segments.
 */
class preamble_search
{
public:
    explicit preamble_search(const layout& shape);

    //! Searches what `signal` has gained since the last call.
    void advance(const baseband& signal);

    //! The earliest candidate, once no stronger one can follow that it is a sidelobe of.
    std::optional<double> front();
    void pop() { ++d_judged; }

    //! No candidate will be earlier than this.
    std::int64_t earliest() const;

private:
    struct peak {
        double time;
        float strength;
    };

    void search(const baseband& signal, std::size_t count);
    void measure(span<const sample> window, std::vector<float>& strengths);
    void note(double time, float strength);
    bool is_sidelobe(const peak& candidate) const;

    std::size_t d_length;
    std::vector<float> d_segment;
    segment_combiner d_combiner;
    std::vector<std::vector<sample>> d_tones; //!< a period of each band's centre, negated
    std::int64_t d_searched = 0;
    std::deque<peak> d_peaks;
    std::size_t d_judged = 0; //!< peaks at the front that are kept only as rivals

    std::array<aligned_vector<float>, 2> d_parts, d_correlations;
    std::vector<double> d_energies;
    std::array<std::vector<float>, 2> d_strengths;
};

} // namespace gr::djscc::modem
