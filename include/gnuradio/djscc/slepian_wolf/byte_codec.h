// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/djscc/ldpc/syndrome_decoder.h>
#include <gnuradio/djscc/source/hidden_markov_model.h>

namespace gr::djscc {

/*!
 * \brief Syndrome coding of a block of bytes, against a guess that differs in bursts.
 *
 * The decoder learns a hidden Markov model of the differing bits as it goes. Coded files
 * are made of such blocks; see docs/formats/sw-file.md.
 */
class DJSCC_API byte_codec
{
public:
    //! What a byte of the guess is worth.
    enum trust : std::uint8_t { absent, similar, exact };

    //! Both sizes are even.
    byte_codec(std::int64_t bytes, std::int64_t syndrome_bytes, std::uint64_t seed = 1);
    byte_codec(byte_codec&&) noexcept;
    ~byte_codec();

    std::size_t bytes() const { return d_code.bits() / 8; }

    std::vector<std::uint8_t> encode(span<const std::uint8_t> block) const;

    //! What follows the syndrome if it proves too short: its further bytes from `first`
    //! to before `end`. Both are even, and all together are at most bytes().
    std::vector<std::uint8_t>
    extend(span<const std::uint8_t> block, std::int64_t first, std::int64_t end) const;

    //! Turns `guess` into the decoder's decisions, and `model` into what it learned. The
    //! syndrome may have further bytes.
    ldpc_outcome decode(span<const std::uint8_t> syndrome,
                        span<std::uint8_t> guess,
                        span<const std::uint8_t> trusts,
                        hidden_markov_model& model,
                        int iterations = syndrome_decoder::default_iterations);

private:
    struct workspace;

    bit_vector word_of(span<const std::uint8_t> block) const;
    std::int64_t
    checked_further(const char* name, std::int64_t count, std::int64_t least) const;

    ldpc_code d_code;
    std::vector<std::int32_t> d_slots;
    std::unique_ptr<workspace> d_work;
};

} // namespace gr::djscc
