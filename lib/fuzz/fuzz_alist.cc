// SPDX-License-Identifier: GPL-3.0-or-later
// Whatever the alist parser accepts must be a working code.

#include "fuzz/accepted_matrix.h"

#include <optional>
#include <stdexcept>

using namespace gr::djscc;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    std::optional<ldpc_code> code;
    try {
        code = ldpc_code::parse_alist({reinterpret_cast<const char*>(data), size});
    } catch (const std::invalid_argument&) {
        return 0;
    }
    check_accepted_matrix(*code);
    return 0;
}
