// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/slepian_wolf/sw_scheme.h>

#include "slepian_wolf/conversions.h"

namespace gr::djscc::python {
namespace {

//! Calls define(function, arguments...) for a function that takes a scheme's settings and
//! returns make(model, options).
template <typename Make, typename Define>
void with_scheme_arguments(Make make, Define define)
{
    const sw_settings usual;
    define(
        [make](const py::object& model, std::int64_t frame_bits,
               for_both<double> source_rates, for_both<double> channel_rates,
               std::optional<for_both<double>> link_flips, const std::string& layout,
               std::optional<std::array<std::int64_t, 3>> split, const std::string& code,
               std::optional<std::int64_t> pilot_period, std::uint64_t seed,
               bool insist) {
            const correlation_model correlation = correlation_from(model);
            const py::gil_scoped_release release;
            return make(correlation,
                        sw_settings{frame_bits, source_rates, channel_rates, link_flips,
                                    layout, split, code, pilot_period, seed, insist});
        },
        "model"_a, "frame_bits"_a = usual.frame_bits,
        "source_rates"_a = to_pair(usual.source_rates),
        "channel_rates"_a = to_pair(usual.channel_rates), py::kw_only(),
        "link_flips"_a = py::none(), "layout"_a = usual.layout.name(),
        "split"_a = py::none(), "code"_a = usual.code.name(),
        "pilot_period"_a = py::none(), "seed"_a = usual.seed, "insist"_a = usual.insist);
}

void bind_design_equations(py::module_& module)
{
    py::class_<sw_design> design(
        module, "sw_design",
        "The published design equations, solved for the capacities (Cf, Cb).");
    def_pickle<&sw_design::share, &sw_design::parity, &sw_design::a, &sw_design::b,
               &sw_design::c, &sw_design::code_rate>(design);
    design
        .def(py::init(&solve_sw_design), "capacities"_a, "source_rates"_a,
             "channel_rates"_a = py::make_tuple(1.0, 1.0))
        .def_readonly("share", &sw_design::share, "u: the share that encoder 1 sends.")
        .def_property_readonly(
            "parity", [](const sw_design& self) { return to_pair(self.parity); },
            "P1 and P2: parity bits for each source bit.")
        .def_readonly("a", &sw_design::a, "1 / u.")
        .def_readonly("b", &sw_design::b, "The code's parity divided by P1.")
        .def_readonly("c", &sw_design::c, "The code's parity divided by P2.")
        .def_readonly("code_rate", &sw_design::code_rate, "R.")
        .def("__repr__", [](const sw_design& self) {
            return py::str("<sw_design: a={:.4g}, b={:.4g}, c={:.4g}, code_rate={:.4g}>")
                .format(self.a, self.b, self.c, self.code_rate);
        });

    module.def(
        "correlation_capacities",
        [](const py::object& model) {
            return to_pair(correlation_capacities(correlation_from(model)));
        },
        "model"_a,
        "(Cf, Cb): the capacities of the correlation from X1 to X2, and back.");
    module.def(
        "flip_for_capacity", &flip_for_capacity, "capacity"_a,
        "The flip probability of the binary symmetric channel with this capacity.");
}

void bind_layout(py::module_& module)
{
    py::class_<sw_condition> condition(
        module, "sw_condition", "A necessary condition, in bits for each source bit.");
    def_pickle<&sw_condition::decoder, &sw_condition::formula, &sw_condition::needs,
               &sw_condition::has>(condition);
    condition
        .def_readonly("decoder", &sw_condition::decoder,
                      "Whom it binds: 'any' scheme, a 'joint' or a 'separate' decoder.")
        .def_readonly("formula", &sw_condition::formula, "The inequality, as text.")
        .def_readonly("needs", &sw_condition::needs, "Its left side.")
        .def_readonly("has", &sw_condition::has, "Its right side.")
        .def_property_readonly("holds", &sw_condition::holds, "Whether needs <= has.")
        .def("__repr__", [](const sw_condition& self) {
            return py::str("<sw_condition {}: needs {:.4g}, has {:.4g}>")
                .format(self.formula, self.needs, self.has);
        });
    module.def("require_decodable", &require_decodable, "conditions"_a,
               "separate"_a = false,
               "Raises ValueError with the first condition that fails.");

    py::class_<sw_layout> layout(
        module, "sw_layout",
        "What the encoders send of a frame. It takes the arguments "
        "of sw_scheme, but builds no code.");
    with_scheme_arguments(plan_sw_layout, [&](auto function, auto... arguments) {
        layout.def(py::init(function), arguments...);
    });
    def_pickle<&sw_layout::frame_bits, &sw_layout::pilot_period, &sw_layout::pilot_bits,
               &sw_layout::own_bits, &sw_layout::parity_bits>(layout);
    layout.def("__repr__", [](const sw_layout& self) {
        return py::str("<sw_layout of {} bits: {} pilots, own {}, parity {}>")
            .format(self.frame_bits, self.pilot_bits, to_pair(self.own_bits),
                    to_pair(self.parity_bits));
    });
    layout.def_readonly("frame_bits", &sw_layout::frame_bits, "Bits of each source.")
        .def_readonly("pilot_period", &sw_layout::pilot_period,
                      "0 if there are no pilots.")
        .def_readonly("pilot_bits", &sw_layout::pilot_bits, "Positions that both send.")
        .def_property_readonly(
            "own_bits", [](const sw_layout& self) { return to_pair(self.own_bits); },
            "The positions that only encoder 1, and only encoder 2, sends.")
        .def_property_readonly(
            "parity_bits",
            [](const sw_layout& self) { return to_pair(self.parity_bits); },
            "The parity bits that each sends.")
        .def_property_readonly(
            "coded_bits",
            [](const sw_layout& self) {
                return py::make_tuple(self.coded_bits(1), self.coded_bits(2));
            },
            "All that each sends.")
        .def(
            "conditions",
            [](const sw_layout& self, const py::object& model,
               for_both<double> link_flips) {
                return sw_conditions(correlation_from(model), self, link_flips);
            },
            "model"_a, "link_flips"_a = py::make_tuple(0.0, 0.0),
            "The conditions for decoding this model over binary symmetric links.");
}

py::dict keywords_of(const sw_scheme& scheme)
{
    const sw_settings& s = scheme.settings();
    return py::dict(
        "model"_a = to_python(scheme.model()), "frame_bits"_a = s.frame_bits,
        "source_rates"_a = to_pair(s.source_rates),
        "channel_rates"_a = to_pair(s.channel_rates), "link_flips"_a = s.link_flips,
        "layout"_a = s.layout.name(), "split"_a = s.split, "code"_a = s.code.name(),
        "pilot_period"_a = s.pilot_period, "seed"_a = s.seed, "insist"_a = s.insist);
}

} // namespace

void bind_sw_design(py::module_& module)
{
    bind_design_equations(module);
    bind_layout(module);

    py::class_<sw_scheme> scheme(module, "sw_scheme", R"(
What two Slepian-Wolf encoders and their receiver agree on.

Link s carries source_rates[s] / channel_rates[s] bits for each source bit.

link_flips: the links to design for (default: those whose capacities are the channel rates).
layout: 'tuned', 'balanced' or 'published'.
split: in place of a layout, (encoder 1's own bits, its parity bits, encoder 2's).
code: 'tuned'; 'low-floor', which over noisy links loses fewer frames well below the
limit, but more close to it; or one shared code: 'regular', 'ira-a' or 'ira-m'.
pilot_period: both send one position in this many (default: chosen for the model).
insist: accept a model that cannot be decoded over link_flips, or without them even over
clean links.)");
    scheme.def_readonly_static("format_version", &sw_scheme::format_version);
    with_scheme_arguments(
        [](const auto& model, const auto& options) { return sw_scheme(model, options); },
        [&](auto function, auto... arguments) {
            scheme.def(py::init(function), arguments...);
        });
    scheme
        .def_property_readonly(
            "model", [](const sw_scheme& self) { return to_python(self.model()); },
            "The correlation that it was designed for.")
        .def_property_readonly("settings", &keywords_of, "The keywords that make it.")
        .def_property_readonly("layout", &sw_scheme::layout, "Its sw_layout.")
        .def_property_readonly("frame_bits", &sw_scheme::frame_bits,
                               "Bits of each source.")
        .def("coded_bits", &sw_scheme::coded_bits, "source"_a,
             "The length of a coded frame of source 1 or 2.")
        .def(
            "sent_positions",
            [](const sw_scheme& self, int source) {
                return to_array(self.sent_positions(source));
            },
            "source"_a, "The positions whose bits begin a coded frame, as they are.")
        .def("__repr__", [](const sw_scheme& self) {
            return py::str("sw_scheme({} bits to {} and {})")
                .format(self.frame_bits(), self.coded_bits(1), self.coded_bits(2));
        });
}

} // namespace gr::djscc::python
