// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/relay/matched_code.h>

#include "support.h"

namespace gr::djscc::python {
namespace {

using class_row = std::tuple<int, int, int>;

matched_code
make_code(const std::vector<class_row>& rows, std::pair<int, int> single_checks, int mix)
{
    std::vector<bit_class> classes;
    classes.reserve(rows.size());
    for (const auto& [source_edges, relay_edges, share] : rows)
        classes.push_back({source_edges, relay_edges, share});
    return {classes, {single_checks.first, single_checks.second}, mix};
}

std::vector<class_row> rows_of(const matched_code& code)
{
    std::vector<class_row> rows;
    for (const bit_class& each : code.classes())
        rows.emplace_back(each.source_edges, each.relay_edges, each.share);
    return rows;
}

std::pair<int, int> single_checks_of(const matched_code& code)
{
    return {code.single_checks()[0], code.single_checks()[1]};
}

py::str describe_code(const matched_code& code)
{
    if (const auto name = code.name())
        return py::str("matched_code.named({!r})").format(*name);
    return py::str("matched_code({}, {}, mix={})")
        .format(rows_of(code), single_checks_of(code), code.mix());
}

} // namespace

void bind_matched_code(py::module_& module)
{
    py::class_<matched_code>(
        module, "matched_code",
        "The profile of an irregular repeat-accumulate code, for relay_scheme.\n\n"
        "classes: (edges on the source's link, edges on a relay's, thousandths of the "
        "bits) for each class. A one-link code has no relay edges.\n"
        "single_checks: the thousandths of the checks that take one edge, on each link.\n"
        "mix: picks which classes meet in which checks.")
        .def(py::init(&make_code), "classes"_a, "single_checks"_a, "mix"_a = 0)
        .def_static("named", &matched_code::named, "name"_a, "One of names().")
        .def_static("names", &matched_code::names, "The codes that come with the module.")
        .def_readonly_static("format_version", &matched_code::format_version)
        .def_property_readonly("classes", &rows_of)
        .def_property_readonly("single_checks", &single_checks_of)
        .def_property_readonly("mix", &matched_code::mix)
        .def_property_readonly("is_one_link", &matched_code::is_one_link)
        .def_property_readonly("name", &matched_code::name,
                               "Its entry in names(), or None.")
        .def("__repr__", &describe_code);
}

} // namespace gr::djscc::python
