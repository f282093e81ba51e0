#pragma once

// From Python's values to the types of the variable-length codecs, and back.

#include <gnuradio/djscc/source/quantizer.h>

#include "support.h"

namespace gr::djscc::python {

//! Converts to symbols, refusing what a cast would silently change: 0.5, -1, 256.
inline array<symbol> symbols_from(const char* name, const py::object& values)
{
    const py::module_ numpy = py::module_::import("numpy");
    const py::array items = py::isinstance<py::bytes>(values)
                                ? numpy.attr("frombuffer")(values, "uint8")
                                : numpy.attr("asarray")(values);
    if (items.dtype().is(py::dtype::of<symbol>()))
        return items;
    const py::object wrong =
        numpy.attr("isin")(items, numpy.attr("arange")(max_alphabet), "invert"_a = true);
    if (wrong.attr("any")().cast<bool>())
        throw std::invalid_argument(
            std::string(name) + " holds " +
            py::repr(items[wrong].attr("item")(0)).cast<std::string>() +
            "; it must hold only whole numbers from 0 to 255");
    return items;
}

//! The items of one frame. Frames vary in length, so an array cannot hold several.
template <typename T>
span<const T> one_frame(const char* name, const array<T>& items)
{
    if (items.ndim() != 1)
        throw std::invalid_argument(
            std::string(name) + " has " + std::to_string(items.ndim()) +
            " dimensions; it must be one frame, in one dimension");
    return view(items);
}

//! The value of an enumeration whose names, in order, are `names`.
template <typename Enum>
Enum named(const char* what,
           const std::string& name,
           const std::vector<std::string>& names)
{
    std::string allowed;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (names[i] == name)
            return static_cast<Enum>(i);
        allowed += (i == 0 ? "" : ", ") + names[i];
    }
    throw std::invalid_argument(std::string(what) + " is '" + name +
                                "'; it must be one of " + allowed);
}

//! Returns what `make` does, with the GIL released.
template <typename Make>
auto unlocked(Make make)
{
    const py::gil_scoped_release release;
    return make();
}

} // namespace gr::djscc::python
