// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The rule for batches: one frame, frames end to end, a frame in each row, or a list of
// frames where their lengths vary. decoding.py gives the results their shape.

#include <gnuradio/djscc/core/interruption.h>

#include "support.h"

namespace gr::djscc::python {

//! An instance of the class `Name` in decoding.py.
template <const auto& Name>
struct decoded {
    py::object result;
};

//! `whole` holds the fields that cover all frames, and `entries` a dict for each frame.
template <const auto& Name>
decoded<Name>
gathered(const py::tuple& shape, const py::dict& whole, const py::list& entries)
{
    const auto decoding = py::module_::import("gnuradio.djscc.decoding");
    return {decoding.attr("gather")(decoding.attr(Name), shape, whole, entries)};
}

//! An array, as frames of one length.
template <typename T>
struct frames_of {
    array<std::remove_const_t<T>> items;
    span<T> all; //!< empty for an input that is None
    std::size_t length;

    span<T> operator[](std::size_t frame) const
    {
        return all.empty() ? all : all.subspan(frame * length, length);
    }
};

//! The frames of one call. Its outputs are shaped like its first input.
class batch
{
public:
    batch(const char* name, py::array first, std::size_t length)
        : d_name(name), d_first(std::move(first)), d_length(length),
          d_size(count_frames(name, d_first, length))
    {
    }

    std::size_t size() const { return d_size; }

    template <typename T>
    frames_of<const T>
    input(const char* name, const array<T>& items, std::size_t length) const
    {
        if (count_frames(name, items, length) != d_size)
            throw std::invalid_argument(std::string(d_name) + " and " + name +
                                        " must hold equally many frames");
        return {items, view(items), length};
    }

    template <typename T>
    frames_of<const T> input(const char* name,
                             const std::optional<array<T>>& items,
                             std::size_t length) const
    {
        return items ? input(name, *items, length) : frames_of<const T>{};
    }

    template <typename T>
    frames_of<T> output(std::size_t length) const
    {
        array<T> items = frames_like<T>(d_first, d_length, length);
        return {items, writable(items), length};
    }

    //! Calls `code(frame)` for each, without_gil().
    template <typename Code>
    void run(const void* codec, Code code) const
    {
        without_gil(codec, [&] {
            for (std::size_t frame = 0; frame < d_size; ++frame) {
                interruption_point();
                code(frame);
            }
        });
    }

    //! That of an array with an entry for each frame: () for one flat frame.
    py::tuple shape() const
    {
        if (d_first.ndim() > 1)
            return d_first.attr("shape")[py::slice(0, -1, 1)];
        return d_size == 1 ? py::tuple() : py::tuple(py::make_tuple(d_size));
    }

private:
    const char* d_name;
    py::array d_first;
    std::size_t d_length;
    std::size_t d_size;
};

//! Calls `code(in, out)` on each frame of `items`, and returns the results.
template <typename Out, typename In, typename Code>
array<Out> map_frames(const void* codec,
                      const char* name,
                      const array<In>& items,
                      std::size_t from,
                      std::size_t to,
                      Code code)
{
    const batch frames(name, items, from);
    const auto in = frames.input(name, items, from);
    const auto out = frames.output<Out>(to);
    frames.run(codec, [&](std::size_t f) { code(in[f], out[f]); });
    return out.items;
}

//! Whether these are frames, as rows or in a list, and not the items of one.
inline bool is_batch(const py::object& values)
{
    if (py::isinstance<py::array>(values) &&
        values.cast<py::array>().dtype().kind() != 'O')
        return values.cast<py::array>().ndim() > 1;
    return py::isinstance<py::sequence>(values) && py::len(values) > 0 &&
           py::hasattr(values[py::int_(0)], "__len__");
}

//! For frames whose lengths vary: `code(frame)` for one, or a list of that for a batch.
template <typename Code>
py::object map_varying(const py::object& values, Code code)
{
    if (!is_batch(values))
        return code(values);
    py::list results;
    for (const py::handle& frame : values) {
        interruption_point();
        results.append(code(py::reinterpret_borrow<py::object>(frame)));
    }
    return {std::move(results)};
}

//! Calls `code(first, count)` on a stream in pieces, between which Ctrl-C is heard.
template <typename Code>
void in_pieces(const void* codec, std::size_t size, Code code)
{
    constexpr std::size_t piece = 1 << 22;
    without_gil(codec, [&] {
        for (std::size_t first = 0; first < size; first += piece) {
            interruption_point();
            code(first, std::min(piece, size - first));
        }
    });
}

//! The next items of a source.
template <typename Item, typename Source>
array<Item> generate_array(Source& source, std::size_t size)
{
    array<Item> items(size);
    in_pieces(&source, size, [&, out = writable(items)](auto first, auto count) {
        source.generate(out.subspan(first, count));
    });
    return items;
}

} // namespace gr::djscc::python

template <const auto& Name>
struct pybind11::detail::type_caster<gr::djscc::python::decoded<Name>> {
    static constexpr auto name = const_name("decoding.") + const_name(Name);

    static handle cast(const gr::djscc::python::decoded<Name>& found,
                       return_value_policy /*policy*/,
                       handle /*parent*/)
    {
        return found.result.inc_ref();
    }
};
