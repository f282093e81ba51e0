// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/api.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace gr::djscc {

//! The information bits that have these numbers of edges on the two kinds of link.
struct bit_class {
    int source_edges;
    int relay_edges;
    int share; //!< in thousandths of the frame

    bool operator==(const bit_class& other) const
    {
        return source_edges == other.source_edges && relay_edges == other.relay_edges &&
               share == other.share;
    }
};

/*!
 * \brief The profile of an irregular repeat-accumulate code, for frames of any length.
 *
 * On each link the bits' edges are shuffled and dealt in order to two checks for each
 * bit. Each check's sum enters an accumulator, whose output is sent. Some checks take a
 * single edge, which lets decoding start, and the others share the rest evenly.
 *
 * In a *one-link* code no class has relay edges. A relay that sends parity then uses the
 * source's numbers of edges, shuffled in its own way.
 */
class DJSCC_API matched_code
{
public:
    static constexpr int format_version = 1;
    static constexpr int whole = 1000; //!< the sum of the shares
    static constexpr int max_edges = 64;
    static constexpr std::size_t max_classes = 16;
    static constexpr int mixes = 1 << 30;

    /*!
     * \param single_checks the thousandths of the checks that take one edge, on the
     *                      source's link and on a relay's
     * \param mix           picks which classes meet in which checks. A good one gains
     *                      about 0.1 dB at the length for which it was picked.
     */
    matched_code(std::vector<bit_class> classes,
                 std::array<int, 2> single_checks,
                 int mix = 0);

    //! One of names(), in any letter case.
    static matched_code named(const std::string& name);

    //! The codes that come with the module.
    static std::vector<std::string> names();

    const std::vector<bit_class>& classes() const { return d_classes; }
    const std::array<int, 2>& single_checks() const { return d_single_checks; }
    int mix() const { return d_mix; }

    bool is_one_link() const;

    //! Its entry in names(), if it has one.
    std::optional<std::string> name() const;

    bool operator==(const matched_code& other) const
    {
        return d_classes == other.d_classes && d_single_checks == other.d_single_checks &&
               d_mix == other.d_mix;
    }

private:
    std::vector<bit_class> d_classes;
    std::array<int, 2> d_single_checks;
    int d_mix;
};

} // namespace gr::djscc
