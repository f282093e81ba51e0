// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/djscc/relay/source_encoder.h>

#include "core/checks.h"
#include "relay/scheme_parts.h"

namespace gr::djscc {

link_encoder::link_encoder(convolutional_code code,
                           interleaver permutation,
                           accumulator inner)
    : d_code(std::move(code)), d_permutation(std::move(permutation)), d_inner(inner),
      d_permuted(d_permutation.size())
{
}

void link_encoder::encode(span<const bit> information, span<bit> coded)
{
    d_code.encode(information, coded);
    d_permutation.interleave(coded, d_permuted);
    d_inner.encode(d_permuted, coded);
}

source_encoder::source_encoder(const relay_scheme& scheme, std::optional<int> relay)
    : d_scheme(scheme), d_link(relay ? link_of_relay(*relay) : 0)
{
    // The parts are drawn now, so that the first frame is not late.
    const relay_settings& settings = scheme.settings();
    if (settings.code) {
        scheme.parts().graph(d_link);
        return;
    }
    d_published.emplace(
        scheme.code(), scheme.parts().inner(d_link).permutation(),
        accumulator(relay ? settings.relay_doping : settings.source_doping));
    if (relay)
        d_permuted.resize(scheme.cross_interleaver(*relay).size());
}

void source_encoder::encode(span<const bit> frame, span<bit> coded)
{
    check_length("the frame", frame.size(), d_scheme.frame_bits());
    if (d_scheme.settings().crc) {
        const auto crc = crc_of(frame);
        d_information.assign(frame.begin(), frame.end());
        d_information.insert(d_information.end(), crc.begin(), crc.end());
        frame = d_information;
    }
    encode_information(frame, coded);
}

void source_encoder::encode_information(span<const bit> information, span<bit> coded)
{
    if (!d_published)
        return d_scheme.parts().graph(d_link).encode(information, coded);
    if (d_link > 0) {
        d_scheme.parts().cross(d_link).permutation().interleave(information, d_permuted);
        information = d_permuted;
    }
    d_published->encode(information, coded);
}

} // namespace gr::djscc
