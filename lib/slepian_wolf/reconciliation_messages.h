// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The bytes of docs/formats/reconciliation.md. Readers throw std::invalid_argument.

#include <gnuradio/djscc/slepian_wolf/reconciliation.h>

#include "slepian_wolf/reconciliation_codes.h"

namespace gr::djscc {

//! The hash that confirms a segment.
std::uint64_t segment_hash(const reconciliation_scheme& scheme, span<const bit> word);

//! Marks a conversation as over: a success if there is a flip probability.
void conclude(reconciliation_outcome& outcome,
              const reconciliation_scheme& scheme,
              std::optional<double> flip_probability);

struct reconciliation_request {
    enum class kind : std::uint8_t { begin = 8, checks, bits, success, failure };

    kind what = kind::begin;
    std::uint64_t frame = 0;                //!< begin
    syndrome_extent from;                   //!< checks
    syndrome_extent to;                     //!< checks
    std::vector<std::uint32_t> positions;   //!< bits; in rising order
    std::optional<double> flip_probability; //!< success
};

struct reconciliation_answer {
    enum class kind : std::uint8_t { opening, more, refusal };

    kind what = kind::more;
    syndrome_extent extent;            //!< opening
    std::vector<std::uint64_t> hashes; //!< opening
    bit_vector bits;
};

//! Writes and reads the messages about one frame. Their checksums also cover what both
//! ends know, so that a message is good only in its place.
class reconciliation_wire
{
public:
    reconciliation_wire(reconciliation_scheme scheme, std::uint64_t frame);

    //! Ties all messages but the first of each end to these hashes.
    void bind(const std::vector<std::uint64_t>& hashes);

    reconciliation_message write(const reconciliation_request& request) const;
    reconciliation_request read_request(span<const std::uint8_t> message) const;
    static std::optional<std::uint64_t> frame_begun_by(span<const std::uint8_t> message);

    reconciliation_message write(const reconciliation_answer& answer,
                                 const reconciliation_request& asked) const;
    reconciliation_answer read_answer(span<const std::uint8_t> message,
                                      const reconciliation_request& asked) const;

private:
    reconciliation_message context_of_request(reconciliation_request::kind what) const;
    reconciliation_message context_of_answer(const reconciliation_request& asked) const;

    reconciliation_scheme d_scheme;
    reconciliation_message d_agreed;
    reconciliation_message d_hashes;
};

} // namespace gr::djscc
