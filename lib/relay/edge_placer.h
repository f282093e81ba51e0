// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/random.h>

#include "relay/matched_graph.h"

namespace gr::djscc {

/*!
 * \brief Gives each edge of a graph its unit and rotation, so that no code word is light.
 *
 * Wrong bits flip the accumulator between pairs of their edges, so a light code word is a
 * cycle through bits of few edges, with short stretches of accumulator between them.
 * Units take their places in the order of their degrees, and each edge goes where the
 * lightest cycle that it closes is heaviest.
 *
 * \param degrees the edges of each unit
 * \param along   for each edge, the degree that its unit must have
 */
void place_edges(matched_graph& graph,
                 const std::vector<std::uint8_t>& degrees,
                 const std::vector<std::uint8_t>& along,
                 random_generator& random);

} // namespace gr::djscc
