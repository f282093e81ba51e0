// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

namespace gr::djscc::python {

void bind_markov(py::module_& module);
void bind_matched_code(py::module_& module);
void bind_samples(py::module_& module);
void bind_relay_encoders(py::module_& module);
void bind_relay_decoders(py::module_& module);
void bind_relays(py::module_& module);
void bind_relay_trial(py::module_& module);
void bind_relay_rounds(py::module_& module);
void bind_relay_stages(py::module_& module);

PYBIND11_MODULE(_relay, module)
{
    py::module_::import("gnuradio.djscc._core");
    bind_markov(module);
    bind_matched_code(module);
    bind_samples(module);
    bind_relay_encoders(module);
    bind_relay_decoders(module);
    bind_relays(module);
    bind_relay_trial(module);
    bind_relay_rounds(module);
    bind_relay_stages(module);
}

} // namespace gr::djscc::python
