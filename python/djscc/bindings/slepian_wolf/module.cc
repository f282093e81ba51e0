// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

namespace gr::djscc::python {

void bind_correlation(py::module_& module);
void bind_sw_design(py::module_& module);
void bind_sw_coding(py::module_& module);
void bind_byte_codec(py::module_& module);
void bind_reconciliation(py::module_& module);

PYBIND11_MODULE(_slepian_wolf, module)
{
    py::module_::import("gnuradio.djscc._core");

    bind_correlation(module);
    bind_sw_design(module);
    bind_sw_coding(module);
    bind_byte_codec(module);
    bind_reconciliation(module);
}

} // namespace gr::djscc::python
