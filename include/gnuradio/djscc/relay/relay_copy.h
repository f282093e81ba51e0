// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/core/choice.h>
#include <gnuradio/djscc/core/span.h>

#include <optional>

namespace gr::djscc {

//! What a relay sent for a frame.
enum class copy_kind {
    parity,    //!< its own code word, of bits that may be wrong
    checked,   //!< the same, of bits that it is sure of
    repeated,  //!< the source's code word, of bits that it is sure of
    silent,    //!< nothing
    amplified, //!< what it heard
    soft       //!< for each symbol that it heard, what it believes: tanh(LLR / 3)
};

inline choice_list choices_of(copy_kind /*unused*/)
{
    return {"kind", {"parity", "checked", "repeated", "silent", "amplified", "soft"}};
}

//! A relay's word on its copy, which a burst's header carries as `report` and `station`.
struct DJSCC_API copy_report {
    static constexpr int header_values = 64; //!< of the header's field

    copy_kind kind = copy_kind::parity;
    //! For an amplified or soft copy, the Es/N0 of the first hop, from -19 to 8 dB.
    int heard_db = 0;
    int index = 0; //!< which relay it is

    //! The header's field, plus header_values times the index.
    int number() const;
    static copy_report from_number(int number);
};

//! A relay's transmission as the destination got it.
struct relay_copy {
    //! 2 y / variance for each symbol, which for bits is their LLR. Empty if none came.
    span<const float> llrs;
    copy_report report = {};
};

} // namespace gr::djscc
