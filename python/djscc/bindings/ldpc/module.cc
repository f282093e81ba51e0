#include "support.h"

namespace gr::djscc::python {

void bind_correlation(py::module_& module);
void bind_ldpc_code(py::module_& module);
void bind_syndrome_coding(py::module_& module);
void bind_sw_design(py::module_& module);
void bind_sw_coding(py::module_& module);

PYBIND11_MODULE(_ldpc, module)
{
    py::module_::import("gnuradio.djscc._core");

    bind_correlation(module);
    bind_ldpc_code(module);
    bind_syndrome_coding(module);
    bind_sw_design(module);
    bind_sw_coding(module);
}

} // namespace gr::djscc::python
