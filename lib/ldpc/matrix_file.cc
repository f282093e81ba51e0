// SPDX-License-Identifier: GPL-3.0-or-later
// Reading a parity-check file, and telling its format from its content.

#include "ldpc/matrix_text.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace gr::djscc {
namespace {

std::string read_file(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    std::string text;
    for (std::array<char, 1 << 16> part{}; file;) {
        interruption_point();
        file.read(part.data(), part.size());
        text.append(part.data(), file.gcount());
        if (text.size() > ldpc_code::max_alist_bytes)
            throw std::invalid_argument(concat(path, " is larger than the limit of ",
                                               ldpc_code::max_alist_bytes, " bytes"));
    }
    if (!file.eof())
        throw std::system_error(errno, std::generic_category(), path);
    return text;
}

//! The first line that is more than a comment, without blanks before it.
std::string_view first_line(std::string_view text)
{
    for (line_reader reader(text, ""); !reader.at_end();) {
        std::string_view line = reader.take_line();
        line = line.substr(0, line.find('#'));
        const std::size_t start = line.find_first_not_of(blanks);
        if (start != std::string_view::npos)
            return line.substr(start);
    }
    return {};
}

//! An alist begins with two sizes, on one line or on two.
bool begins_an_alist(std::string_view line)
{
    std::size_t at = 0;
    for (int word = 0; word < 2; ++word)
        at = line.find_first_not_of(blanks, line.find_first_not_of("0123456789", at));
    return !line.empty() && at == std::string_view::npos;
}

//! What a file that is no text is, if its first bytes say.
const char* binary_kind(std::string_view text)
{
    using namespace std::string_view_literals;
    // Python hands over decoded text, in which some of these bytes are replaced.
    const std::string_view start = text.substr(0, 10);
    if (start.find("7zXZ\0"sv) != std::string_view::npos)
        return "is compressed with xz; unpack it first";
    if (start.substr(0, 1) == "\x1f" && start.find('\x08') != std::string_view::npos)
        return "is compressed with gzip; unpack it first";
    if (start.substr(0, 4) == "PK\x03\x04")
        return "is a zip archive or a spreadsheet; save the matrix as text";
    if (start.substr(0, 7) == "MATLAB ")
        return "is a MAT-file; save the matrix as text";
    return nullptr;
}

} // namespace

ldpc_code ldpc_code::parse(std::string_view text,
                           const std::string& name,
                           std::optional<std::int64_t> block_size)
{
    if (block_size)
        checked("block_size", *block_size, 1, max_bits);
    if (const char* kind = binary_kind(text))
        throw std::invalid_argument(concat(name, " has an unknown format: it ", kind));
    const std::string_view line = first_line(text);
    if (!block_size && begins_an_alist(line))
        return parse_alist(text, name);

    const shift_list list = line.substr(0, 1) == "{"
                                ? parse_csc_json(text, name)
                                : parse_shift_table(text, name, block_size);
    if (block_size && *block_size != list.block_size)
        throw std::invalid_argument(concat(name, " states a block size of ",
                                           list.block_size, ", not ", *block_size));
    try {
        return list.expand();
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(concat(name, ": ", error.what()));
    }
}

ldpc_code ldpc_code::from_file(const std::string& path,
                               std::optional<std::int64_t> block_size)
{
    return parse(read_file(path), path, block_size);
}

ldpc_code ldpc_code::from_alist(const std::string& path)
{
    return parse_alist(read_file(path), path);
}

} // namespace gr::djscc
