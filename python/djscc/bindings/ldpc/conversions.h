#pragma once

#include <gnuradio/djscc/source/correlation_model.h>

#include "support.h"

namespace gr::djscc::python {

inline correlation_model correlation_from(const py::object& model)
{
    if (py::isinstance<pair_model>(model))
        return model.cast<pair_model>();
    if (py::isinstance<hidden_markov_model>(model))
        return model.cast<hidden_markov_model>();
    throw py::type_error("model is " + py::repr(model).cast<std::string>() +
                         "; it must be a pair_model or a hidden_markov_model");
}

inline std::optional<correlation_model> correlation_or_none(const py::object& model)
{
    return model.is_none() ? std::nullopt : std::optional(correlation_from(model));
}

inline py::object to_python(const correlation_model& model)
{
    return std::visit([](auto copy) { return py::cast(std::move(copy)); }, model);
}

template <typename T>
py::tuple to_pair(const std::array<T, 2>& both)
{
    return py::make_tuple(both[0], both[1]);
}

//! One value for each frame of `frames`: a plain one if that is a single flat frame.
template <typename T>
py::object for_each_frame(array<T> values, const py::array& frames)
{
    if (frames.ndim() > 1)
        return values.reshape(
            std::vector<py::ssize_t>(frames.shape(), frames.shape() + frames.ndim() - 1));
    return values.size() == 1 ? values.attr("item")() : py::object(values);
}

//! Returns make(), which runs with the GIL released.
template <typename Make>
auto released(Make make)
{
    const py::gil_scoped_release release;
    return make();
}

} // namespace gr::djscc::python
