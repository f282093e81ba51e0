// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/circulant_search.h"

#include "core/work_meter.h"

#include <algorithm>
#include <numeric>

namespace gr::djscc {
namespace {

//! Tries one size and order of blocks.
class form_trial
{
public:
    form_trial(const ldpc_code& code,
               std::uint32_t size,
               bool interleaved,
               work_meter& work)
        : d_code(code), d_size(size), d_layers(code.checks() / size),
          d_first_interleaved(code.bits() - (interleaved ? code.checks() : 0)),
          d_interleaved(interleaved), d_work(work)
    {
    }

    std::optional<circulant_form> run()
    {
        circulant_form form{d_size, d_interleaved, {}, {}};
        for (std::uint32_t layer = 0; layer < d_layers; ++layer) {
            form.rows.push_back(d_interleaved ? cyclic_run{layer, d_layers}
                                              : cyclic_run{layer * d_size, 1});
            if (!read_layer(form.rows.back(), form.diagonals.emplace_back()))
                return std::nullopt;
        }
        return form;
    }

private:
    //! The diagonals through the ones of the row at `place`, sorted.
    void read_row(cyclic_run rows, std::uint32_t place, std::vector<diagonal>& found)
    {
        found.clear();
        for (const std::uint32_t column : d_code.row(rows.first + place * rows.step)) {
            diagonal one{column / d_size, column % d_size};
            if (column >= d_first_interleaved) {
                const std::uint32_t at = column - d_first_interleaved;
                one = {d_first_interleaved / d_size + at % d_layers, at / d_layers};
            }
            one.shift = (one.shift + d_size - place) % d_size;
            found.push_back(one);
        }
        std::sort(found.begin(), found.end());
        d_work.add(4 * found.size() + 1);
    }

    bool read_layer(cyclic_run rows, std::vector<diagonal>& all)
    {
        const bool first_is_short =
            d_code.row(rows.first).size() < d_code.row(rows.first + rows.step).size();
        read_row(rows, first_is_short ? 1 : 0, all);
        bool lacks_one = false;
        for (std::uint32_t place = 0; place < d_size; ++place) {
            read_row(rows, place, d_row);
            if (!std::includes(all.begin(), all.end(), d_row.begin(), d_row.end()))
                return false;
            if (d_row.size() == all.size())
                continue;
            if (lacks_one || d_row.size() + 1 < all.size())
                return false;
            diagonal& lacking = *std::mismatch(d_row.begin(), d_row.end(), all.begin(),
                                               [](const diagonal& a, const diagonal& b) {
                                                   return !(b < a);
                                               })
                                     .second;
            if (std::count_if(all.begin(), all.end(), [&](const diagonal& each) {
                    return each.block == lacking.block;
                }) > 1)
                return false;
            lacking.missing_row = place;
            lacks_one = true;
        }
        return true;
    }

    const ldpc_code& d_code;
    const std::uint32_t d_size;
    const std::uint32_t d_layers;
    const std::uint32_t d_first_interleaved; //!< column
    const bool d_interleaved;
    work_meter& d_work;
    std::vector<diagonal> d_row;
};

} // namespace

std::optional<circulant_form> find_circulants(const ldpc_code& code)
{
    if (code.edges() == 0)
        return std::nullopt;
    work_meter work;
    const std::uint32_t common = std::gcd(code.bits(), code.checks());
    for (std::uint32_t parts = 1; parts <= common / least_block_size; ++parts) {
        if (common % parts != 0)
            continue;
        if (auto form = form_trial(code, common / parts, false, work).run())
            return form;
        if (code.checks() <= code.bits())
            if (auto form = form_trial(code, common / parts, true, work).run())
                return form;
    }
    return std::nullopt;
}

} // namespace gr::djscc
