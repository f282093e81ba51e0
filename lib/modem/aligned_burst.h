// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/acquisition.h"

namespace gr::djscc::modem {

//! The channel is taken as constant over a block of this many symbols.
constexpr std::size_t block = 128;

//! A burst at two samples a symbol, with a steady delay, drift and frequency taken out.
class aligned_burst
{
public:
    //! There are samples this many symbols before the first block and after the last.
    static constexpr int margin = 32;

    aligned_burst(const baseband& signal, float scale, std::size_t symbols)
        : d_signal(signal), d_scale(scale), d_blocks((symbols + block - 1) / block)
    {
    }

    std::size_t blocks() const { return d_blocks; }

    //! Reads the first `symbols` under this state of the channel, whose phase is ignored.
    void read(const channel_state& state, std::size_t symbols);

    //! The sample `halves` half symbols after that of `symbol`, and then one a symbol.
    const sample* at(std::size_t symbol, int halves) const
    {
        const int after = 2 * margin + halves;
        return &d_streams[after % 2][symbol + after / 2];
    }

private:
    const baseband& d_signal;
    float d_scale;
    std::size_t d_blocks;
    std::array<std::vector<sample>, 2> d_streams;
};

} // namespace gr::djscc::modem
