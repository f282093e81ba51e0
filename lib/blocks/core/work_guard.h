// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <exception>
#include <optional>
#include <string>

namespace gr::djscc {

//! Runs `step`, and returns the text of what it threw. An exception that left a block's
//! work() would end its thread, and the flowgraph would hang.
template <typename Step>
std::optional<std::string> failure_of(Step step)
{
    try {
        step();
        return std::nullopt;
    } catch (const std::exception& error) {
        return error.what();
    }
}

//! Runs `step`, and returns whether it got through. If not, logs why, and the `cost`.
template <typename Step>
bool got_through(gr::logger& log, const char* cost, Step step)
{
    const auto failure = failure_of(step);
    if (failure)
        log.error("{}; {}", *failure, cost);
    return !failure;
}

} // namespace gr::djscc
