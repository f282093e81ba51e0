// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the bindings of the relays and the destination share.

#include <gnuradio/djscc/relay/destination_decoder.h>

#include "support.h"

namespace gr::djscc::python {

using maybe_model = std::optional<markov_model>;
using markov_argument = model_argument<markov_model>;

inline maybe_model markov_from(const markov_argument& model)
{
    return model_from(model, {{"learn", learn_source}, {"ignore", ignore_source}});
}

template <typename Block>
void set_markov(Block& block, const markov_argument& model)
{
    block.set_model(markov_from(model));
}

inline py::dict entry_of(const relay_report& r)
{
    return py::dict("ok"_a = r.ok, "converged"_a = r.converged,
                    "iterations"_a = r.iterations, "model"_a = r.model, "pe"_a = r.pe,
                    "pes"_a = r.pes);
}

} // namespace gr::djscc::python
