// Sends the header that the input names, with the soft values that it overwrites.

#include "modem/header_code.h"

#include <algorithm>
#include <cstdlib>

using namespace gr::djscc;
using namespace gr::djscc::modem;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    constexpr std::size_t field_bytes = 6;
    if (size < field_bytes)
        return 0;
    const burst_header sent{data[0] % burst_header::stations, data[1] << 8 | data[2],
                            1 + ((data[3] & 15) << 16 | data[4] << 8 | data[5])};
    const bit_vector coded = encode_header(sent);
    header_evidence evidence;
    std::transform(coded.begin(), coded.end(), evidence.soft.begin(),
                   [](bit b) { return b ? 16.0F : -16.0F; });
    for (std::size_t i = field_bytes; i < size; ++i)
        evidence.soft[(i - field_bytes) % evidence.soft.size()] += data[i] - 128.0F;

    const auto found = decode_header({&evidence, 1});
    if (size == field_bytes &&
        !(found && header_fields(found->header) == header_fields(sent)))
        std::abort();
    if (found) {
        const burst_header& header = found->header;
        if (header.station < 0 || header.station >= burst_header::stations ||
            header.frame_number < 0 ||
            header.frame_number >= burst_header::frame_numbers || header.bits < 1 ||
            header.bits > burst_header::max_bits)
            std::abort();
    }
    return 0;
}
