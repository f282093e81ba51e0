// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Slepian-Wolf matrices built from docs/formats/slepian-wolf.md and sw-file.md alone.

#include <boost/dynamic_bitset.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace gr::djscc::testing::sw_page {

using u64 = std::uint64_t;
using list = std::vector<int>;
using matrix = std::vector<list>; //!< the columns of each row
using shares = std::map<int, double>;
using blocks = std::vector<std::pair<int, int>>; //!< each with its degree

inline bool pick(u64 i, u64 a, u64 n) { return (i + 1) * a / n > i * a / n; }
inline int rev(int z) { return z % 2 * 8 + z / 2 % 2 * 4 + z / 4 % 2 * 2 + z / 8; }
inline bool has(const list& all, int x)
{
    return std::count(all.begin(), all.end(), x) > 0;
}

inline list numbers(int count, int first = 0)
{
    list all(count);
    std::iota(all.begin(), all.end(), first);
    return all;
}

inline u64 mix(u64 z)
{
    z += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

inline u64 derive(u64 s, u64 u) { return mix(mix(s) ^ u); }

//! Keeps a product from being fused with the sum that takes it.
inline double rounded(double product)
{
    const volatile double kept = product;
    return kept;
}

inline blocks with_degrees(const list& items, const shares& all)
{
    double total = 0;
    for (const auto [d, share] : all)
        total += share;
    blocks dealt;
    double so_far = 0;
    for (const auto [d, share] : all) {
        so_far += share;
        const std::size_t count = std::lround(so_far / total * items.size());
        while (dealt.size() < count)
            dealt.emplace_back(items[dealt.size()], d);
    }
    return dealt;
}

inline shares table_for(long n, long m)
{
    const std::map<int, shares> table{{15, {{3, 0.60}, {6, 0.22}, {18, 0.18}}},
                                      {35, {{3, 0.58}, {6, 0.23}, {20, 0.19}}},
                                      {60, {{3, 0.61}, {8, 0.26}, {28, 0.13}}},
                                      {78, {{3, 0.56}, {7, 0.26}, {24, 0.18}}}};
    for (const auto& [percent, line] : table)
        if (100 * m <= percent * n)
            return line;
    return {{3, 0.45}, {8, 0.30}, {30, 0.25}};
}

inline shares capped_at(int top, const shares& all)
{
    shares capped;
    for (const auto [d, share] : all)
        capped[std::min(d, top)] += share;
    return capped;
}

inline double pairs_of(const shares& all, int columns, int m)
{
    double total = 0;
    double P = 0;
    for (const auto [d, share] : all) {
        total += share;
        P += rounded(share * d * (d - 1) / 2);
    }
    return rounded(P / total * columns) + m;
}

inline int top_of(const shares& all, int columns, int m, int others)
{
    for (int top = all.rbegin()->first;; --top) {
        const double P = pairs_of(capped_at(top, all), columns, others);
        double open = m;
        for (int i = 1; i < top; ++i)
            open *= std::max(0.0, 1 - P / (0.5 * m * m));
        if (top <= 3 || open >= 2 * top)
            return top;
    }
}

struct generator {
    explicit generator(u64 seed, const std::string& name = "")
    {
        for (const char code : name)
            seed = derive(seed, code);
        for (int i = 0; i < 4; ++i)
            s[i] = derive(seed, i);
    }

    u64 next()
    {
        const auto [a, b, c, d] = s;
        s = {a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 17, (d ^ b) << 45 | (d ^ b) >> 19};
        return ((a + d) << 23 | (a + d) >> 41) + a;
    }

    list shuffled(list items)
    {
        for (std::size_t i = items.size(); i >= 2; --i)
            std::swap(items[i - 1], items[next() % i]);
        return items;
    }

    blocks deal(const list& items, const shares& all)
    {
        return with_degrees(shuffled(items), all);
    }

    std::array<u64, 4> s{};
};

struct graph {
    graph(int row_blocks, int lift, int searches, u64 seed)
        : R(row_blocks), L(lift), budget(std::max(16, 12000000 / (searches + 1))),
          random(seed, "edges"), of_row(R)
    {
    }

    void join(int b, int a, int t, int cost)
    {
        of_column.resize(std::max<std::size_t>(of_column.size(), a + 1));
        of_row[b].push_back({a, t, cost});
        of_column[a].push_back({b, t, cost});
    }

    template <typename Visit>
    void neighbours(int check, Visit visit) const
    {
        for (const edge& out : of_row[check / L])
            for (const edge& back : of_column[out.block])
                visit(back.block * L + ((check + out.t + L - back.t) & (L - 1)),
                      out.cost);
    }

    void add_socket()
    {
        if (round.empty())
            round = random.shuffled(numbers(R));
        sockets.push_back(round.back());
        round.pop_back();
    }

    int choose(const list& joined, int cost)
    {
        const int w = std::min(40, R);
        int merit = -2;
        int best = -1;
        int socket = 0;
        for (int i = 0; merit < 256; ++i) {
            const bool at_end = i == static_cast<int>(sockets.size());
            if ((merit >= 0 && (i >= w || at_end)) || (best >= 0 && i >= 2 * R + w))
                break;
            if (at_end)
                add_socket();
            if (has(joined, sockets[i]))
                continue;
            for (int z = random.next() % L, end = z + L; z < end; ++z) {
                const int check = sockets[i] * L + z % L;
                const int own = adjacent[check] != 0
                                    ? -1
                                    : std::min(D[check], cost + 2 * D[check ^ L / 2]);
                if (own > merit)
                    std::tie(merit, best, socket) = std::tuple(own, check, i);
            }
        }
        four_cycle = four_cycle || merit < 0;
        sockets.erase(sockets.begin() + socket);
        return best;
    }

    void search(int from, int times)
    {
        neighbours(from, [&](int check, int /*cost*/) { adjacent[check] = 1; });
        std::vector<list> waiting(256); // for each distance
        waiting[D[from] = 0] = {from};
        for (int d = 0; d < 256; ++d)
            for (const int check : waiting[d])
                if (D[check] == d && times-- > 0)
                    neighbours(check, [&](int other, int cost) {
                        if (d + cost < D[other])
                            waiting[D[other] = d + cost].push_back(other);
                    });
    }

    void grow(blocks all, int c)
    {
        std::stable_sort(all.begin(), all.end(),
                         [](auto x, auto y) { return x.second < y.second; });
        std::size_t edges = 0;
        for (auto& [a, d] : all)
            edges += d = std::min(d, R);
        while (sockets.size() < edges)
            add_socket();
        for (const auto& [a, d] : all) {
            const int cost = c + 2 * (std::clamp(d, 2, 12) - 2);
            D.assign(rows_in_all(), 256);
            adjacent.assign(rows_in_all(), 0);
            list joined;
            for (int made = 1; made <= d; ++made) {
                const int best = choose(joined, cost);
                joined.push_back(best / L);
                join(best / L, a, (L - best % L) % L, cost);
                if (made < d)
                    search(best, d > 6 ? 1 : budget);
            }
        }
    }

    int rows_in_all() const { return R * L; }

    matrix rows() const
    {
        matrix all(rows_in_all());
        for (int check = 0; check < R * L; ++check)
            for (const edge& out : of_row[check / L])
                all[check / L * L + rev(check % L)].push_back(out.block * L +
                                                              rev((check + out.t) % L));
        return all;
    }

    struct edge {
        int block, t, cost;
    };

    int R, L, budget;
    generator random;
    std::vector<std::vector<edge>> of_row, of_column;
    list sockets, round, D, adjacent;
    bool four_cycle = false;
};

inline matrix accumulator(int B,
                          int m,
                          int c,
                          int L,
                          u64 seed,
                          const std::vector<std::pair<blocks, int>>& classes,
                          bool* four_cycle = nullptr)
{
    if (m == 0)
        return {};
    const int R = m / L;
    int T = 0;
    for (const auto& group : classes)
        T += group.first.size();
    graph g(R, L, 2 * T, seed);
    for (int i = 0; i < R; ++i) {
        g.join(i, B + i, 0, c);
        if (R > 1)
            g.join((i + 1) % R, B + i, i + 1 < R ? 0 : L - 1, c);
    }
    for (const bool low : {true, false})
        for (const auto& [all, cost] : classes) {
            blocks some;
            std::copy_if(all.begin(), all.end(), std::back_inserter(some),
                         [&](auto block) { return (block.second <= 3) == low; });
            g.grow(some, cost);
        }
    matrix H = g.rows();
    if (R > 1)
        H[0].erase(std::find(H[0].begin(), H[0].end(), (B + R) * L - 1));
    for (int i = 0, r = R * L; r < m; ++i, ++r) {
        H.push_back({B * L + r - 1, B * L + r});
        int seen = 0;
        for (const int column : std::exchange(H[i], {}))
            H[column < B * L && !has(H[r - 1], column) && seen++ % 2 == 0 ? r : i]
                .push_back(column);
    }
    if (four_cycle != nullptr)
        *four_cycle = g.four_cycle;
    return H;
}

//! Gaussian elimination on some columns of a matrix.
struct column_basis {
    using bits = boost::dynamic_bitset<>;

    column_basis(const matrix& H, int width, const list& candidates)
        : m(H.size()), columns(width, bits(2 * m)), by_lead(m)
    {
        for (std::size_t row = 0; row < m; ++row)
            for (const int column : H[row])
                columns[column].set(row);
        for (const int column : candidates) {
            bits rest = reduced(columns[column]);
            if (const std::size_t lead = rest.find_first(); lead < m) {
                by_lead[lead] = rest.set(m + taken.size());
                taken.push_back(column);
            }
        }
    }

    //! The first m bits are what is left, and the others which taken columns were used.
    bits reduced(bits sum) const
    {
        for (auto i = sum.find_first(); i < m && !by_lead[i].empty();
             i = sum.find_first())
            sum ^= by_lead[i];
        return sum;
    }

    std::size_t m;
    std::vector<bits> columns, by_lead;
    list taken;
};

inline list peel(matrix H, int first, int width)
{
    for (list taken;;) {
        list count(width);
        for (const list& row : H)
            for (const int column : row)
                ++count[column];
        int best = -1;
        for (int column = first; column < width; ++column)
            if (count[column] > 0 && (best < 0 || count[column] <= count[best]))
                best = column;
        if (best < 0)
            return taken;
        taken.push_back(best);
        H.erase(std::remove_if(H.begin(), H.end(),
                               [&](const list& row) { return has(row, best); }),
                H.end());
    }
}

inline matrix moved(matrix H, const list& to)
{
    for (list& row : H)
        for (int& column : row)
            column = column < static_cast<int>(to.size()) ? to[column] : column;
    return H;
}

inline matrix regular(const list& slots, int S, int m, generator& random)
{
    const int n = slots.size();
    blocks all;
    for (const int column : numbers(n + m))
        all.emplace_back(column, 3);
    graph g(m, 1, 3 * (n + m), random.next());
    g.grow(all, 2);
    const matrix H = g.rows();
    list parity = column_basis(H, n + m, numbers(m, n)).taken;
    if (parity.size() < H.size() || peel(H, n, n + m).size() + 512 < H.size()) {
        list order = peel(H, 0, n + m);
        list others;
        for (const int column : numbers(n + m))
            if (!has(order, column))
                others.push_back(column);
        for (const int column : generator(0).shuffled(others))
            order.push_back(column);
        parity = column_basis(H, n + m, order).taken;
    }
    if (parity.size() < H.size())
        return regular(slots, S, m, random);
    const list targets[2] = {random.shuffled(slots), random.shuffled(numbers(m, S))};
    list to;
    int used[2] = {};
    for (const int column : numbers(n + m)) {
        const int kind = has(parity, column) ? 1 : 0;
        to.push_back(targets[kind][used[kind]++]);
    }
    return moved(H, to);
}

//! The matrix of a coded file's blocks, or none.
inline matrix file_matrix(int n, int m)
{
    const shares best = table_for(n, m);
    for (int top = top_of(best, n - m, m, m); top >= 3; top -= 1 + top / 8) {
        const shares capped = capped_at(top, best);
        const double P = pairs_of(capped, n - m, m);
        if (top > m || P - 1 > 0.5 * m * (m - 1))
            continue;
        const int tries = P - 1 < 1e6 ? 8 : 2;
        for (int i = 0; i < tries; ++i) {
            const int L = i < tries / 2 && m / 16 >= std::max(16, 2 * top) ? 16 : 1;
            const int K = (n - m) / L;
            const list rising = numbers(K);
            const blocks all = with_degrees({rising.rbegin(), rising.rend()}, capped);
            bool four_cycle = false;
            const matrix H =
                accumulator(K, m, 2, L, derive(1, i), {{all, 2}}, &four_cycle);
            if (four_cycle)
                continue;
            generator random(1, "columns");
            list to;
            for (const int block : random.shuffled(numbers(n / 16)))
                for (int q = 0, t = random.next() % 16; q < 16; ++q)
                    to.push_back(16 * block + rev((rev(q) + t) % 16));
            return moved(H, to);
        }
    }
    return {};
}

} // namespace gr::djscc::testing::sw_page
