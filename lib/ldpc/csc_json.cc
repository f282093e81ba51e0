// SPDX-License-Identifier: GPL-3.0-or-later
// LDPC4QKD's matrices, compressed sparse columns in JSON; see docs/formats/matrices.md.

#include "ldpc/matrix_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace gr::djscc {
namespace {

using json_numbers = std::vector<std::int32_t>;

//! Splits one JSON object into the texts of its members, and reads those on demand.
class json_object
{
public:
    json_object(std::string_view text, std::string name)
        : d_text(without_byte_order_mark(text)), d_name(std::move(name))
    {
        expect('{');
        for (bool more = !skips('}'); more; more = skips(',') || (expect('}'), false)) {
            const std::string_view key = take_value();
            if (key.size() < 2 || key.front() != '"' || key.back() != '"')
                fail_here("a key in quotes");
            expect(':');
            if (!d_members.emplace(key.substr(1, key.size() - 2), take_value()).second)
                fail(printable(key), " is there twice");
        }
        skip_space();
        if (d_at < d_text.size())
            fail_here("the end of the file");
    }

    template <typename... Parts>
    [[noreturn]] void fail(const Parts&... parts) const
    {
        throw std::invalid_argument(concat(d_name, ": ", parts...));
    }

    bool has(std::string_view key) const { return d_members.count(key) != 0; }

    std::string_view text_of(std::string_view key) const
    {
        if (!has(key))
            fail("\"", key, "\" is missing");
        return d_members.at(key);
    }

    std::int32_t number(std::string_view key) const
    {
        return number_in(key, text_of(key));
    }

    json_numbers numbers(std::string_view key)
    {
        std::string_view list = text_of(key);
        if (list.size() < 2 || list.front() != '[' || list.back() != ']')
            fail("\"", key, "\" is not a list");
        list = trimmed(list.substr(1, list.size() - 2));
        json_numbers values;
        for (std::size_t at = 0; !list.empty() && at <= list.size();) {
            const std::size_t end = std::min(list.find(',', at), list.size());
            values.push_back(number_in(key, trimmed(list.substr(at, end - at))));
            if (values.size() > ldpc_code::max_edges)
                fail("\"", key, "\" is longer than any matrix needs");
            d_work.add(8);
            at = end + 1;
        }
        return values;
    }

private:
    static constexpr std::string_view space = " \t\r\n\x1a";

    static std::string_view trimmed(std::string_view text)
    {
        text.remove_prefix(std::min(text.find_first_not_of(space), text.size()));
        return text.substr(0, text.find_last_not_of(space) + 1);
    }

    std::int32_t number_in(std::string_view key, std::string_view word) const
    {
        double value = 0;
        const char* const end = word.data() + word.size();
        const auto [stop, error] = std::from_chars(word.data(), end, value);
        if (error != std::errc() || stop != end || value != std::floor(value) ||
            value < 0 || value > 2147483647)
            fail("\"", key, "\" holds '", printable(word),
                 "', which is not a whole number from 0 to 2147483647");
        return static_cast<std::int32_t>(value);
    }

    [[noreturn]] void fail_here(const std::string& expected) const
    {
        const std::string_view read = d_text.substr(0, d_at);
        throw std::invalid_argument(concat(d_name, ", line ",
                                           std::count(read.begin(), read.end(), '\n') + 1,
                                           ": the JSON is damaged; expected ", expected));
    }

    void skip_space()
    {
        d_at = std::min(d_text.find_first_not_of(space, d_at), d_text.size());
    }

    bool skips(char mark)
    {
        skip_space();
        const bool found = d_at < d_text.size() && d_text[d_at] == mark;
        d_at += found ? 1 : 0;
        return found;
    }

    void expect(char mark)
    {
        if (!skips(mark))
            fail_here(concat("'", mark, "'"));
    }

    //! Up to the next comma, colon or closing bracket that is not inside the value.
    std::string_view take_value()
    {
        const std::size_t start = d_at;
        std::size_t depth = 0;
        for (bool quoted = false; d_at < d_text.size(); ++d_at) {
            const char c = d_text[d_at];
            d_work.add(1);
            if (c == '"')
                quoted = !quoted;
            else if (quoted)
                d_at += c == '\\' && d_at + 1 < d_text.size() ? 1 : 0;
            else if (c == '[' || c == '{')
                ++depth;
            else if (depth == 0 && (c == ',' || c == ':' || c == ']' || c == '}'))
                return trimmed(d_text.substr(start, d_at - start));
            else if (c == ']' || c == '}')
                --depth;
        }
        fail_here("more, but the file ends");
    }

    std::string_view d_text;
    std::string d_name;
    std::size_t d_at = 0;
    std::map<std::string_view, std::string_view> d_members;
    work_meter d_work;
};

} // namespace

shift_list parse_csc_json(std::string_view text, const std::string& name)
{
    json_object file(text, name);
    if (!file.has("colptr") && !file.has("CSCJSON_FORMAT_VERSION"))
        throw std::invalid_argument(
            concat(name, " has an unknown format: it is JSON, but not .qccsc.json"));
    if (const std::string_view version = file.text_of("CSCJSON_FORMAT_VERSION");
        version.substr(0, 5) != "\"0.3.")
        file.fail("its format version is ", printable(version), "; this djscc reads 0.3");
    const std::string_view format = file.text_of("format");
    const bool is_binary = format == "\"BINCSCJSON\"";
    if (!is_binary && format != "\"COMPRESSED_SPARSE_COLUMN\"")
        file.fail("its \"format\" is ", printable(format), ", which is unknown");

    shift_list list;
    list.rows = file.number("n_rows");
    list.columns = file.number("n_columns");
    list.block_size = is_binary ? 1 : file.number("qc_expansion_factor");
    const json_numbers starts = file.numbers("colptr");
    const json_numbers rows = file.numbers("rowval");
    const json_numbers shifts =
        is_binary ? json_numbers(rows.size(), 1) : file.numbers("nzval");
    const std::int32_t count = file.number("n_stored_entries");
    if (rows.size() != static_cast<std::size_t>(count) || shifts.size() != rows.size())
        file.fail("\"n_stored_entries\" is ", count, ", but there are ", rows.size(),
                  " rows and ", shifts.size(), " values");
    if (static_cast<std::int64_t>(starts.size()) != list.columns + 1 || starts[0] != 0 ||
        starts.back() != count || !std::is_sorted(starts.begin(), starts.end()))
        file.fail("\"colptr\" must be ", list.columns + 1,
                  " numbers that rise from 0 to ", count);

    for (std::int32_t column = 0; column < list.columns; ++column)
        for (std::int32_t at = starts[column]; at < starts[column + 1]; ++at) {
            if (rows[at] >= list.rows)
                file.fail("\"rowval\" holds ", rows[at], ", but there are ", list.rows,
                          " rows");
            if (shifts[at] ==
                0) // an empty block to its Julia reader, and none to its C++
                file.fail("\"nzval\" holds 0, which its readers take in different ways; "
                          "for a block without a shift, write ",
                          list.block_size);
            list.entries.push_back({rows[at], column, shifts[at]});
        }
    return list;
}

} // namespace gr::djscc
