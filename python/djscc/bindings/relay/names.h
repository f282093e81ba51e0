#pragma once

// Python names the choices with strings.

#include <gnuradio/djscc/relay/destination_decoder.h>

#include <stdexcept>
#include <string>

namespace gr::djscc::python {

//! Whether `value` is the second of its two allowed names.
inline bool is_second(const std::string& argument,
                      const std::string& value,
                      const std::string& first,
                      const std::string& second)
{
    if (value != first && value != second)
        throw std::invalid_argument(argument + " is '" + value + "'; it must be '" +
                                    first + "' or '" + second + "'");
    return value == second;
}

inline pe_estimator estimator_named(const std::string& name)
{
    return is_second("estimator", name, "likelihood", "published")
               ? pe_estimator::published
               : pe_estimator::likelihood;
}

inline interleaver_kind interleavers_named(const std::string& name)
{
    return is_second("interleavers", name, "spread", "random") ? interleaver_kind::random
                                                               : interleaver_kind::spread;
}

} // namespace gr::djscc::python
