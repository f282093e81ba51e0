// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/core/random.h>

#include "core/checks.h"
#include "relay/scheme_parts.h"

namespace gr::djscc {
namespace {

void check_unused(const relay_settings& given)
{
    const auto check = [&](const char* name, auto member) {
        if (given.*member != relay_settings().*member)
            throw std::invalid_argument(concat(
                name, " belongs to the published code; leave it out with a matched one"));
    };
    check("source_doping", &relay_settings::source_doping);
    check("relay_doping", &relay_settings::relay_doping);
    check("feedback", &relay_settings::feedback);
    check("forward", &relay_settings::forward);
    check("interleavers", &relay_settings::interleavers);
}

const relay_scheme::link_parts& published_parts(const relay_scheme& scheme)
{
    if (scheme.settings().code)
        throw std::invalid_argument("a matched code has no interleavers");
    return scheme.parts();
}

} // namespace

std::size_t link_of_relay(int index)
{
    return 1 + checked("index", index, 0, relay_scheme::max_relays - 1);
}

template <typename Part, typename Draw>
const Part& relay_scheme::link_parts::once(std::optional<Part>& part, Draw draw) const
{
    std::unique_lock lock(d_mutex);
    if (part)
        return *part;
    lock.unlock(); // drawing can be interrupted, which may wait for another thread
    Part drawn = draw();
    lock.lock();
    return part ? *part : part.emplace(std::move(drawn));
}

window_permutation relay_scheme::link_parts::permutation(const char* name,
                                                         std::size_t link,
                                                         std::size_t bits_per_step) const
{
    const std::size_t size = bits_per_step * d_bits;
    const std::size_t rows = bits_per_step * rows_for(d_bits);
    std::uint64_t seed = derive_named_seed(d_settings.seed, name);
    if (link > 1)
        seed = derive_seed(seed, link);
    return d_settings.interleavers == interleaver_kind::spread
               ? window_permutation::spread(size, rows, seed)
               : window_permutation(interleaver::random(size, seed), rows);
}

const window_permutation& relay_scheme::link_parts::inner(std::size_t link) const
{
    return once(d_inner.at(link),
                [&] { return permutation(link == 0 ? "source" : "relay", link, 2); });
}

const window_permutation& relay_scheme::link_parts::cross(std::size_t link) const
{
    if (d_settings.code)
        return once(d_cross[0], [&] {
            return window_permutation(interleaver::identity(d_bits), rows_for(d_bits));
        });
    return once(d_cross.at(link), [&] { return permutation("cross", link, 1); });
}

const matched_graph& relay_scheme::link_parts::graph(std::size_t link) const
{
    return once(d_graphs.at(link), [&] {
        return matched_graph(d_settings.code.value(), d_bits, link, d_settings.seed);
    });
}

relay_scheme::relay_scheme(const relay_settings& settings)
    : d_settings(settings),
      d_code(convolutional_code::rsc(settings.feedback, settings.forward))
{
    checked("frame_bits", settings.frame_bits, min_frame_bits, max_frame_bits);
    checked("source_doping", settings.source_doping, 1, accumulator::max_doping);
    checked("relay_doping", settings.relay_doping, 1, accumulator::max_doping);
    if (settings.code)
        check_unused(settings);
    d_parts = std::make_shared<const link_parts>(settings, information_bits());
}

const interleaver& relay_scheme::source_interleaver() const
{
    return published_parts(*this).inner(0).permutation();
}

const interleaver& relay_scheme::relay_interleaver(int index) const
{
    return published_parts(*this).inner(link_of_relay(index)).permutation();
}

const interleaver& relay_scheme::cross_interleaver(int index) const
{
    return published_parts(*this).cross(link_of_relay(index)).permutation();
}

} // namespace gr::djscc
