// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

namespace gr::djscc::python {

void bind_fec_coders(py::module_& module);
void bind_ldpc_code(py::module_& module);
void bind_syndrome_coding(py::module_& module);

PYBIND11_MODULE(_ldpc, module)
{
    py::module_::import("gnuradio.djscc._core");

    bind_ldpc_code(module);
    bind_syndrome_coding(module);
    bind_fec_coders(module);
}

} // namespace gr::djscc::python
