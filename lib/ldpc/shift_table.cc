// SPDX-License-Identifier: GPL-3.0-or-later
// Tables of shifts, bare or as AFF3CT's .qc; see docs/formats/matrices.md.

#include "ldpc/matrix_text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace gr::djscc {
namespace {

using table_row = std::vector<std::int32_t>;

//! Whether this is a cell such as #N/A or #REF!, which must not pass for a comment.
bool is_spreadsheet_error(std::string_view text)
{
    const std::string_view word = text.substr(0, text.find_first_of(" \t,;\""));
    return word == "#N/A" || (word.size() > 2 && word[0] == '#' &&
                              (word.back() == '!' || word.back() == '?') &&
                              std::none_of(word.begin(), word.end(),
                                           [](char c) { return c >= 'a' && c <= 'z'; }));
}

//! A line without its comment, and with ASCII for the signs that typesetting brings.
std::string plain_line(std::string_view line)
{
    constexpr std::pair<std::string_view, char> typeset[] = {
        {"\u2212", '-'}, {"\u2013", '-'}, {"\u2014", '-'}, {"\u00a0", ' '}, {"\"", ' '}};
    const std::size_t comment = std::min(line.find_first_of("#%"), line.size());
    if (!is_spreadsheet_error(line.substr(comment)))
        line = line.substr(0, comment);
    std::string plain;
    while (!line.empty()) {
        const auto* const sign =
            std::find_if(std::begin(typeset), std::end(typeset), [&](const auto& each) {
                return line.substr(0, each.first.size()) == each.first;
            });
        const bool is_typeset = sign != std::end(typeset);
        const bool is_blank = blanks.find(line[0]) != std::string_view::npos;
        plain += is_typeset ? sign->second : is_blank && line[0] != '\t' ? ' ' : line[0];
        line.remove_prefix(is_typeset ? sign->first.size() : 1);
    }
    return plain;
}

//! Hands out the rows of a table, as a spreadsheet, MATLAB, NumPy or a standard has them.
class table_reader : public line_reader
{
public:
    table_reader(std::string_view text, const std::string& name)
        : line_reader(text, name), d_file(name)
    {
    }

    //! From a line such as "Z = 27" among those read.
    std::optional<std::int64_t> stated_size() const { return d_stated_size; }

    //! The next row, or an empty one at the end.
    table_row next_row()
    {
        table_row row;
        for (bool ended = false; !ended || row.empty();) {
            if (d_at == d_line.size()) {
                if (at_end())
                    break;
                start_line();
            }
            ended = read_cells(row);
        }
        if (row.empty() && !d_has_numbers)
            unknown_format("it holds no numbers");
        if (row.empty() && d_depth > 0)
            fail("the file ends before the table's closing bracket");
        return row;
    }

private:
    [[noreturn]] void unknown_format(const std::string& why) const
    {
        throw std::invalid_argument(
            concat(d_file, " has an unknown format (", why,
                   "); known are alist, .qc, .qccsc.json and tables of shifts"));
    }

    void start_line()
    {
        d_line = plain_line(take_line());
        d_at = 0;
        const std::size_t equals = d_line.find('=');
        if (equals == std::string::npos || d_depth > 0)
            return;
        if (const std::size_t bracket = d_line.find('[', equals);
            bracket != std::string::npos) {
            d_at = bracket;
            return;
        }
        std::string key;
        for (const unsigned char c : d_line.substr(0, equals))
            if (std::isalnum(c) != 0)
                key += static_cast<char>(std::tolower(c));
        if (key == "sep") // Excel's line that names the separator
            d_at = d_line.size();
        if (key != "z" && key != "zc" && key != "blocksize")
            return;
        d_at = equals + 1;
        table_row value;
        read_cells(value);
        if (value.size() != 1 || d_stated_size)
            fail("the block size must be one number, stated once");
        d_stated_size = value[0];
    }

    //! Reads on in the line. Returns whether the row has ended.
    bool read_cells(table_row& row)
    {
        int cell_ends = 0; // since the last number
        for (; d_at < d_line.size(); ++d_at) {
            const char c = d_line[d_at];
            if (c == ']' || (c == ';' && d_depth > 0)) {
                if (c == ']' && --d_depth < 0)
                    fail("a bracket closes that was not opened");
                ++d_at;
                return true;
            }
            if (c == '[')
                ++d_depth;
            else if (c == ',' || c == ';')
                ++cell_ends;
            else if (d_line.compare(d_at, 3, "...") == 0 && d_depth > 0) {
                d_at = d_line.size();
                return false;
            } else if (c != ' ' && c != '\t' && (c != ')' || !d_has_numbers)) {
                if (cell_ends > 1 && !row.empty())
                    fail("a cell is empty; write -1 for an empty block");
                row.push_back(read_number());
                cell_ends = 0;
            }
        }
        return d_depth < 2; // NumPy wraps long rows
    }

    //! Leaves d_at on its last character.
    std::int32_t read_number()
    {
        const std::size_t end =
            std::min(d_line.find_first_of(" \t,;[]", d_at), d_line.size());
        const std::string_view word = std::string_view(d_line).substr(d_at, end - d_at);
        d_at = end - 1;
        count(4 * word.size());
        double value = -1;
        const char* const last = word.data() + word.size();
        if (word != "-") {
            const auto [stop, error] =
                std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), last, value);
            if (!d_has_numbers && (error != std::errc() || stop != last))
                unknown_format(concat("it begins with '", printable(word), "'"));
            if (error != std::errc() || stop != last || value != std::floor(value) ||
                value < -1 || value > 2147483647)
                fail("'", printable(word),
                     "' is not a whole number from -1 to 2147483647");
        }
        d_has_numbers = true;
        return static_cast<std::int32_t>(value);
    }

    std::string d_file;
    std::string d_line;
    std::size_t d_at = 0;
    std::int64_t d_depth = 0; //!< of brackets
    bool d_has_numbers = false;
    std::optional<std::int64_t> d_stated_size;
};

void add_row(shift_list& list, const table_row& row, const table_reader& reader)
{
    if (static_cast<std::int64_t>(row.size()) != list.columns)
        reader.fail("row ", list.rows + 1, " has ", row.size(),
                    " shifts, but the table has ", list.columns, " columns");
    if (list.rows == ldpc_code::max_bits || list.entries.size() > ldpc_code::max_edges)
        reader.fail("the table is larger than any matrix may be");
    for (std::size_t column = 0; column < row.size(); ++column)
        if (row[column] >= 0)
            list.entries.push_back({static_cast<std::int32_t>(list.rows),
                                    static_cast<std::int32_t>(column), row[column]});
    ++list.rows;
}

//! Goes on after the line of sizes, with the first row of shifts.
shift_list read_qc(table_reader& reader, const table_row& sizes, table_row row)
{
    shift_list list;
    list.columns = sizes[0];
    list.block_size = sizes[2];
    for (; list.rows < sizes[1]; row = reader.next_row()) {
        if (row.empty())
            reader.fail("the file ends after ", list.rows, " of ", sizes[1], " rows");
        add_row(list, row, reader);
    }
    if (row.empty())
        return list;
    if (static_cast<std::int64_t>(row.size()) != list.columns ||
        std::any_of(row.begin(), row.end(),
                    [](int sent) { return sent != 0 && sent != 1; }))
        reader.fail("only a puncturing pattern of ", list.columns,
                    " zeros and ones may follow the ", list.rows, " rows");
    for (std::size_t column = 0; column < row.size(); ++column)
        if (row[column] == 0)
            list.punctured.push_back(column);
    if (!reader.next_row().empty())
        reader.fail("numbers follow the puncturing pattern");
    return list;
}

} // namespace

shift_list parse_shift_table(std::string_view text,
                             const std::string& name,
                             std::optional<std::int64_t> block_size)
{
    table_reader reader(text, name);
    const table_row first = reader.next_row();
    table_row row = reader.next_row();
    // With three columns, a bare table is one whose block size is given.
    if (first.size() == 3 && *std::min_element(first.begin(), first.end()) > 0 &&
        !reader.stated_size() &&
        (!block_size || first[2] == *block_size || (!row.empty() && row.size() != 3)))
        return read_qc(reader, first, std::move(row));

    shift_list list;
    list.columns = first.size();
    if (!first.empty())
        add_row(list, first, reader);
    for (; !row.empty(); row = reader.next_row())
        add_row(list, row, reader);

    std::int32_t largest = 0;
    for (const shift_list::entry& entry : list.entries)
        largest = std::max(largest, entry.shift);
    if (reader.stated_size())
        block_size = reader.stated_size();
    if (!block_size)
        throw std::invalid_argument(concat(
            name, " is a bare table of shifts up to ", largest,
            ", so it needs a block size: give block_size or --block-size, or add a line "
            "Z = SIZE"));
    if (largest >= *block_size)
        throw std::invalid_argument(concat(name, " has a shift of ", largest,
                                           ", but the block size is ", *block_size,
                                           "; reduce the shifts as their standard says"));
    list.block_size = *block_size;
    return list;
}

} // namespace gr::djscc
