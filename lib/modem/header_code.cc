#include "modem/header_code.h"

#include <gnuradio/djscc/trellis/convolutional_code.h>

#include <boost/crc.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <queue>

namespace gr::djscc::modem {
namespace {

constexpr int field_bits = 40;
constexpr int crc_bits = 16;
constexpr int steps = field_bits + crc_bits;
constexpr int outputs = header_code_bits / steps;
constexpr int states = 64;
constexpr int max_paths = 2048;

const convolutional_code& header_code()
{
    static const convolutional_code code(0100, {0117, 0127, 0155, 0171});
    return code;
}

//! The fields followed by their CRC-16/CCITT-FALSE.
std::uint64_t with_crc(std::uint64_t fields)
{
    boost::crc_ccitt_type crc;
    for (int shift = field_bits - 8; shift >= 0; shift -= 8)
        crc.process_byte((fields >> shift) & 0xff);
    return fields << crc_bits | crc.checksum();
}

std::optional<burst_header> parse(std::uint64_t word)
{
    const std::uint64_t fields = word >> crc_bits;
    if (fields >> 38 != burst_format::version || with_crc(fields) != word)
        return std::nullopt;
    return burst_header{static_cast<int>((fields >> 36) & 3),
                        static_cast<std::int64_t>((fields >> 20) & 0xffff),
                        static_cast<std::int64_t>(fields & 0xfffff) + 1};
}

//! For each branch, 2 * state + input, its output bits as a number.
const std::array<int, 2 * states>& branch_labels()
{
    static const auto labels = [] {
        std::array<int, 2 * states> made{};
        for (int branch = 0; branch < 2 * states; ++branch)
            for (int j = 0; j < outputs; ++j)
                made[branch] |= header_code().output(branch / 2, branch % 2, j) << j;
        return made;
    }();
    return labels;
}

//! The Viterbi algorithm run backwards: the best score from each state to the end.
class scores_ahead
{
public:
    explicit scores_ahead(const header_evidence& evidence)
    {
        d_best[steps].fill(0);
        for (int step = steps - 1; step >= 0; --step) {
            for (int label = 0; label < 1 << outputs; ++label) {
                d_gain[step][label] = 0;
                for (int j = 0; j < outputs; ++j)
                    d_gain[step][label] +=
                        symbol_of(label >> j) * evidence.soft[outputs * step + j];
            }
            for (int state = 0; state < states; ++state)
                d_best[step][state] = std::max(via(step, state, 0), via(step, state, 1));
        }
    }

    float from_start(int state) const { return d_best[0][state]; }

    float via(int step, int state, int input) const
    {
        return d_gain[step][d_labels[2 * state + input]] +
               d_best[step + 1][d_code.next_state(state, input)];
    }

private:
    const convolutional_code& d_code = header_code();
    const std::array<int, 2 * states>& d_labels = branch_labels();
    std::array<std::array<float, 1 << outputs>, steps> d_gain;
    std::array<std::array<float, states>, steps + 1> d_best;
};

//! The start of a path, with the score of its best ending.
struct path {
    float score;
    std::uint8_t guess, first_state, step, state;
    std::uint64_t word;

    bool operator<(const path& other) const { return score < other.score; }

    path extended(int input, float loss) const
    {
        path longer = *this;
        longer.score -= loss;
        longer.state = header_code().next_state(state, input);
        longer.word = word << 1 | input;
        ++longer.step;
        return longer;
    }
};

//! Hands out whole paths in order of falling score, across all guesses.
class path_list
{
public:
    explicit path_list(span<const header_evidence> guesses)
        : d_guesses(guesses), d_ahead(guesses.size())
    {
        // A guess waits under a bound on its score, so that hopeless ones cost nothing.
        for (std::size_t g = 0; g < guesses.size(); ++g) {
            float bound = guesses[g].prior;
            for (const float soft : guesses[g].soft)
                bound += std::abs(soft);
            d_waiting.push({bound, static_cast<std::uint8_t>(g), 0, 0, 0, 0});
        }
    }

    path next()
    {
        path best = pop();
        for (; !d_ahead[best.guess]; best = pop())
            open(best.guess);
        const scores_ahead& ahead = *d_ahead[best.guess];
        while (best.step < steps) {
            const float lead =
                ahead.via(best.step, best.state, 1) - ahead.via(best.step, best.state, 0);
            const int input = lead > 0 ? 1 : 0;
            d_waiting.push(best.extended(1 - input, std::abs(lead)));
            best = best.extended(input, 0);
        }
        return best;
    }

private:
    path pop()
    {
        const path best = d_waiting.top();
        d_waiting.pop();
        return best;
    }

    void open(std::uint8_t guess)
    {
        d_ahead[guess] = std::make_unique<scores_ahead>(d_guesses[guess]);
        for (std::uint8_t state = 0; state < states; ++state)
            d_waiting.push({d_guesses[guess].prior + d_ahead[guess]->from_start(state),
                            guess, state, 0, state, 0});
    }

    span<const header_evidence> d_guesses;
    std::vector<std::unique_ptr<scores_ahead>> d_ahead;
    std::priority_queue<path> d_waiting;
};

} // namespace

std::uint64_t header_fields(const burst_header& header)
{
    return std::uint64_t{burst_format::version} << 38 |
           static_cast<std::uint64_t>(header.station) << 36 |
           static_cast<std::uint64_t>(header.frame_number) << 20 |
           static_cast<std::uint64_t>(header.bits - 1);
}

bit_vector encode_header(const burst_header& header)
{
    const std::uint64_t word = with_crc(header_fields(header));
    bit_vector bits(steps);
    for (int i = 0; i < steps; ++i)
        bits[i] = (word >> (steps - 1 - i)) & 1;
    bit_vector coded(header_code_bits);
    const int last_state = header_code().encode(bits, coded);
    header_code().encode(bits, coded, last_state);
    return coded;
}

std::optional<decoded_header> decode_header(span<const header_evidence> guesses)
{
    path_list paths(guesses);
    for (int tried = 0; tried < max_paths; ++tried) {
        const path found = paths.next();
        if (found.state != found.first_state)
            continue;
        if (const auto header = parse(found.word))
            return decoded_header{*header, found.guess};
    }
    return std::nullopt;
}

} // namespace gr::djscc::modem
