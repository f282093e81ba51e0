// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/trellis/interleaver.h>

#include "trellis/window_frame.h"

namespace gr::djscc {

/*!
 * \brief An interleaver in the form that the windowed decoders apply cheaply.
 *
 * It first moves some steps, then moves whole rows and rotates each. The decoders on its
 * two sides, *near* (before it) and *far* (after it), do the second part as they read. A
 * row always lies at its near place, and each side writes it in its own lane order.
 *
 * Any permutation fits this form, with a move for nearly every step. Those that spread()
 * makes for long frames need moves only where a step would change places with padding.
 */
class window_permutation
{
public:
    //! `rows` must hold the whole frame.
    window_permutation(const interleaver& permutation, std::size_t rows);

    //! The default interleaver of the air format: random, but for the rule that steps
    //! which are close on one side are far apart on the other.
    static window_permutation
    spread(std::size_t size, std::size_t rows, std::uint64_t seed);

    const interleaver& permutation() const { return d_permutation; }

    //! Where the near side finds what the far side wrote, and the other way round.
    const std::vector<row_address>& near_rows() const { return d_near_rows; }
    const std::vector<row_address>& far_rows() const { return d_far_rows; }

    //! Readies a frame that the near side wrote for the far side.
    void send_far(window_frame& frame) const;

    //! Undoes send_far().
    void take_back(window_frame& frame) const;

    //! Readies a frame that the far side wrote for the near side.
    void send_near(window_frame& frame) const;

private:
    //! Cells of a frame that change at once, by their offsets.
    class cell_moves
    {
    public:
        //! In the order of `to`.
        void add(std::size_t from, std::size_t to);
        void apply(window_frame& frame) const;

    private:
        struct run {
            std::uint32_t first;
            std::uint32_t count;
        };

        std::vector<std::uint32_t> d_from;
        std::vector<run> d_to;
    };

    window_permutation(interleaver permutation, std::vector<row_address> far_rows);

    interleaver d_permutation;
    std::vector<row_address> d_far_rows;
    std::vector<row_address> d_near_rows;
    cell_moves d_outward;
    cell_moves d_back;
    cell_moves d_inward;
};

} // namespace gr::djscc
