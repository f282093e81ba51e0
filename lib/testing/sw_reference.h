// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A Slepian-Wolf encoder written from docs/formats/slepian-wolf.md alone.

#include "testing/sw_matrix_reference.h"

#include <gnuradio/djscc/core/span.h>

#include <boost/crc.hpp>

namespace gr::djscc::testing::sw_page {

inline list slots_of(int N)
{
    list slots = numbers(N);
    std::stable_sort(slots.begin(), slots.end(),
                     [](int a, int b) { return a % 16 < b % 16; });
    return slots;
}

struct settings {
    int N, p;
    std::array<int, 3> split;
    std::string code;
    u64 seed;
    std::array<double, 2> flips;
    bool memory, steep;
};

struct encoder : settings {
    static constexpr int pilot = 2;

    explicit encoder(const settings& given) : settings(given)
    {
        list others;
        for (int i = 0; i < N; ++i)
            if (const int slot = W == 16 ? i : slots[i]; p > 0 && i / W % p == 0)
                owner[slot] = pilot;
            else
                others.push_back(slot);
        const int n = others.size();
        const int r = (n + W - 1) / W;
        int owned = 0;
        for (const int step : {1, 2})
            for (int j = 0; j < n && owned < split[0]; ++j)
                if (step == 2 ? owner[others[j]] == 1
                              : (tuned || memory) &&
                                    !pick(j / W, r - (split[0] + W - 1) / W, r)) {
                    owner[others[j]] = 0;
                    ++owned;
                }

        H[0] = tuned ? tuned_matrix(0) : shared_matrix();
        H[1] = tuned ? tuned_matrix(1) : H[0];
        if (!tuned && memory && noisy)
            H[1] = moved(H[1], random.shuffled(numbers(N)));
    }

    bool sends(int s, int slot) const { return owner[slot] == s || owner[slot] == pilot; }
    int m(int s) const { return tuned ? split[1 + s] : std::max(split[1], split[2]); }
    int h(int s) const { return tuned && m(s) >= 128 ? 16 : 0; }

    //! The shares of the unsent and of the sent blocks.
    std::pair<shares, shares> degrees(int s) const
    {
        const int pilots = std::count(owner.begin(), owner.end(), pilot);
        const int U = s == 0 ? N - pilots - split[0] : split[0];
        const int M = m(s) - h(s);
        const double doubt = 2 * std::sqrt(flips[s] * (1 - flips[s]));
        const bool clean = flips[s] < 0.0001;
        const bool low = code == "low-floor" && !clean;
        const auto with_pairs = [&](shares all, double t) {
            t /= !low ? 1 : steep ? 2 : 4;
            const double q = std::max(t, 0.0) / std::max(U, 1);
            for (auto& [d, share] : all)
                share *= 1 - q;
            all[2] = q;
            return all;
        };
        const shares three{{3, 1}};
        if (steep)
            return {
                with_pairs(three, std::min((1.37 - rounded(2.5 * doubt)) * M, 0.6 * U)),
                three};
        const shares noisy_unsent = low ? shares{{3, 0.87}, {8, 0.04}, {29, 0.09}}
                                        : shares{{3, 0.67}, {8, 0.21}, {29, 0.12}};
        const shares noisy_sent = low ? shares{{3, 0.42}, {4, 0.4}, {15, 0.18}}
                                      : shares{{3, 0.6}, {4, 0.22}, {15, 0.18}};
        const shares unsent =
            with_pairs(clean ? table_for(U, M) : noisy_unsent,
                       std::min(std::min(0.95, 1 - rounded(2.15 * doubt)) * M,
                                (clean ? 0.7 : 0.42) * U));
        const shares sent = clean ? three : noisy_sent;
        shares both;
        for (const auto [d, share] : unsent)
            both[d] += rounded(share * U);
        for (const auto [d, share] : sent)
            both[d] += rounded(share * (N - U));
        const int top = top_of(both, N, M + 1, M);
        return {capped_at(top, unsent), capped_at(top, sent)};
    }

    matrix tuned_matrix(int s)
    {
        const auto [unsent_shares, sent_shares] = degrees(s);
        const int sixteens = (m(s) - h(s)) / 16;
        const int L = sixteens >= std::max(16, 2 * unsent_shares.rbegin()->first) ? W : 1;
        const int c = flips[s] < 0.0001 ? 24 : flips[s] < 0.003 ? 6 : 4;
        list unsent;
        list sent;
        for (int a = 0; a * L < N; ++a)
            (sends(s, a * L) && sends(s, std::min(a * L + L, N) - 1) ? sent : unsent)
                .push_back(a);
        for (const int a : numbers(h(s) / L, S / L))
            sent.push_back(a);
        const blocks first = random.deal(unsent, unsent_shares);
        const blocks second = random.deal(sent, sent_shares);
        return accumulator((S + h(s)) / L, m(s) - h(s), c, L, random.next(),
                           {{first, 2}, {second, c}});
    }

    list covered(const list& owners) const
    {
        list found;
        for (int slot = 0; slot < N; ++slot)
            if (has(owners, owner[slot]) && (noisy || owner[slot] != pilot))
                found.push_back(slot);
        return found;
    }

    matrix shared_matrix()
    {
        const list all = covered({0, 1, pilot});
        if (code == "regular")
            return regular(all, S, m(0), random);
        if (code == "ira-a") {
            const blocks dealt = random.deal(all, {{3, 0.8}, {10, 0.2}});
            return accumulator(S, m(0), 2, 1, random.next(), {{dealt, 2}});
        }
        matrix sum = accumulator(S, m(0), 2, 1, 0, {});
        for (const int who : {0, 1, pilot}) {
            const int n = covered({who}).size();
            graph g(m(0), 1, 2 * n, random.next());
            g.grow(random.deal(covered({who}), {{2, 0.45}, {3, 0.55}}), 2);
            auto row = sum.begin();
            for (const list& added : g.rows()) {
                row->insert(row->end(), added.begin(), added.end());
                ++row;
            }
        }
        return sum;
    }

    //! `s` is 0 or 1.
    bit_vector encode(int s, const bit_vector& frame) const
    {
        bit_vector word(S + m(s));
        bit_vector coded;
        for (int i = 0; i < N; ++i) {
            word[slots[i]] = frame[i];
            if (sends(s, slots[i]))
                coded.push_back(frame[i]);
        }
        boost::crc_32_type crc;
        for (auto at = word.begin(); at < word.begin() + S; at += 8)
            crc.process_byte(std::accumulate(
                at, at + 8, 0, [](int byte, bit b) { return 2 * byte + b; }));
        for (int i = 0; i < h(s); ++i)
            word[S + i] = crc.checksum() >> i & 1;

        const int checks = m(s) - h(s);
        const column_basis basis(H[s], S + m(s), numbers(checks, S + h(s)));
        column_basis::bits sum(2 * basis.m);
        for (int column = 0; column < S + h(s); ++column)
            if (word[column] != 0)
                sum ^= basis.columns[column];
        sum = basis.reduced(sum);
        for (int i = 0; i < checks; ++i)
            word[S + h(s) + i] = sum[checks + i] ? 1 : 0;

        const int own = split[1 + s];
        for (int j = 0; j < m(s); ++j)
            if (code != "regular" ? pick(j, own, m(s))
                : s == 0          ? j < own
                                  : j >= m(s) - own)
                coded.push_back(word[S + j]);
        return coded;
    }

    bool tuned = code == "tuned" || code == "low-floor";
    bool noisy = flips[0] > 0 || flips[1] > 0;
    int S = (N + 15) / 16 * 16;
    int W = tuned && N >= 1024 ? 16 : 1;
    list slots = slots_of(N);
    list owner = list(N, 1);
    generator random{seed, "scheme"};
    matrix H[2];
};

} // namespace gr::djscc::testing::sw_page
