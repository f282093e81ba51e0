// SPDX-License-Identifier: GPL-3.0-or-later
#include "slepian_wolf/reconciliation_messages.h"

#include <gnuradio/djscc/core/bits.h>

#include "core/checks.h"

#include <boost/crc.hpp>

#include <cmath>

namespace gr::djscc {
namespace {

using bytes_view = span<const std::uint8_t>;
using request_kind = reconciliation_request::kind;
using answer_kind = reconciliation_answer::kind;

using request_crc = boost::crc_32_type;
using answer_crc = boost::crc_ccitt_type;
using hash_crc = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true>;

constexpr unsigned version = reconciliation_scheme::format_version;
constexpr double flip_unit = 0x1p-40;

void put_fixed(reconciliation_message& out, std::uint64_t value, std::size_t bytes)
{
    for (std::size_t i = 0; i < bytes; ++i)
        out.push_back(value >> 8 * i);
}

void put_number(reconciliation_message& out, std::uint64_t value)
{
    for (; value >= 128; value /= 128)
        out.push_back(128 + value % 128);
    out.push_back(value);
}

template <typename Kind>
reconciliation_message start_message(Kind what)
{
    return {static_cast<std::uint8_t>(version << 4 | static_cast<unsigned>(what))};
}

template <typename Crc>
std::uint64_t checksum(bytes_view context, bytes_view body)
{
    Crc crc;
    for (const bytes_view& part : {context, body})
        if (!part.empty())
            crc.process_bytes(part.data(), part.size());
    return crc.checksum();
}

template <typename Crc>
reconciliation_message sealed(reconciliation_message body, bytes_view context)
{
    put_fixed(body, checksum<Crc>(context, body), Crc::bit_count / 8);
    return body;
}

template <typename Crc>
class message_reader
{
public:
    message_reader(const char* name, bytes_view message) : d_name(name), d_all(message)
    {
        if (!message.empty() && message[0] >> 4 != version)
            fail(concat("has format version ", message[0] >> 4, "; this release reads ",
                        version));
        if (message.size() <= check_bytes)
            fail("is cut short");
        d_rest = message.subspan(1, message.size() - 1 - check_bytes);
    }

    [[noreturn]] void fail(const std::string& fault) const
    {
        throw std::invalid_argument(concat("the ", d_name, " ", fault));
    }

    unsigned kind() const { return d_all[0] & 15; }
    bytes_view rest() const { return d_rest; }

    bool fits(bytes_view context) const
    {
        const std::size_t body = d_all.size() - check_bytes;
        return checksum<Crc>(context, d_all.first(body)) == value_of(d_all.subspan(body));
    }

    std::uint64_t fixed(std::size_t bytes)
    {
        if (d_rest.size() < bytes)
            fail("is cut short");
        const std::uint64_t value = value_of(d_rest.first(bytes));
        d_rest = d_rest.subspan(bytes);
        return value;
    }

    //! Takes only the shortest spelling, so that a request is written back as it came.
    std::uint64_t number()
    {
        std::uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            const std::uint64_t byte = fixed(1);
            if ((shift == 63 && byte > 1) || (shift > 0 && byte == 0))
                fail("holds a malformed number");
            value |= byte % 128 << shift;
            if (byte < 128)
                return value;
        }
    }

    syndrome_extent extent() { return {number(), number(), number()}; }

private:
    static constexpr std::size_t check_bytes = Crc::bit_count / 8;

    static std::uint64_t value_of(bytes_view bytes)
    {
        std::uint64_t value = 0;
        for (std::size_t i = 0; i < bytes.size(); ++i)
            value |= std::uint64_t{bytes[i]} << 8 * i;
        return value;
    }

    const char* d_name;
    bytes_view d_all;
    bytes_view d_rest;
};

} // namespace

std::uint64_t segment_hash(const reconciliation_scheme& scheme, span<const bit> word)
{
    return checksum<hash_crc>({}, pack_bits(word)) >> (64 - scheme.hash_bits());
}

void conclude(reconciliation_outcome& outcome,
              const reconciliation_scheme& scheme,
              std::optional<double> flip_probability)
{
    outcome.done = true;
    outcome.ok = flip_probability.has_value();
    outcome.flip_probability = flip_probability;
    outcome.efficiency.reset();
    if (flip_probability)
        outcome.efficiency =
            static_cast<double>(outcome.leaked_bits) /
            std::abs(scheme.frame_bits() * binary_entropy(*flip_probability));
}

reconciliation_wire::reconciliation_wire(reconciliation_scheme scheme,
                                         std::uint64_t frame)
    : d_scheme(std::move(scheme))
{
    put_fixed(d_agreed, d_scheme.seed(), 8);
    put_fixed(d_agreed, d_scheme.hash_bits(), 1);
    put_fixed(d_agreed, frame, 8);
}

void reconciliation_wire::bind(const std::vector<std::uint64_t>& hashes)
{
    d_hashes.clear();
    for (const std::uint64_t hash : hashes)
        put_fixed(d_hashes, hash, d_scheme.hash_bits() / 8);
}

reconciliation_message reconciliation_wire::context_of_request(request_kind what) const
{
    if (what == request_kind::begin)
        return {};
    if (what == request_kind::failure) // the hashes may never have come
        return d_agreed;
    reconciliation_message context = d_agreed;
    context.insert(context.end(), d_hashes.begin(), d_hashes.end());
    return context;
}

reconciliation_message
reconciliation_wire::context_of_answer(const reconciliation_request& asked) const
{
    return asked.what == request_kind::begin ? d_agreed : write(asked);
}

reconciliation_message
reconciliation_wire::write(const reconciliation_request& request) const
{
    reconciliation_message out = start_message(request.what);
    if (request.what == request_kind::begin)
        put_number(out, request.frame);
    if (request.what == request_kind::checks)
        for (const syndrome_extent& extent : {request.from, request.to})
            for (const std::size_t count : {extent.probes, extent.main, extent.cuts})
                put_number(out, count);
    std::uint32_t next = 0;
    for (const std::uint32_t position : request.positions) {
        put_number(out, position - next);
        next = position + 1;
    }
    if (request.flip_probability)
        put_number(out, std::llround(*request.flip_probability / flip_unit));
    return sealed<request_crc>(std::move(out), context_of_request(request.what));
}

reconciliation_request reconciliation_wire::read_request(bytes_view message) const
{
    message_reader<request_crc> in("request", message);
    reconciliation_request request;
    request.what = static_cast<request_kind>(in.kind());
    if (request.what < request_kind::begin || request.what > request_kind::failure)
        in.fail("is not one that a receiver makes");
    if (!in.fits(context_of_request(request.what)))
        in.fail("is damaged, or is about another frame");

    if (request.what == request_kind::begin) {
        request.frame = in.number();
    } else if (request.what == request_kind::checks) {
        request.from = in.extent();
        request.to = in.extent();
        if (!d_scheme.codes().leads_to(request.from, request.to))
            in.fail("asks for checks that the scheme does not have");
    } else if (request.what == request_kind::bits) {
        for (std::uint64_t next = 0; !in.rest().empty(); ++next) {
            const std::uint64_t gap = in.number();
            if (gap >= d_scheme.frame_bits() - next)
                in.fail("asks for bits beyond the frame");
            request.positions.push_back(next += gap);
        }
    } else if (request.what == request_kind::success) {
        request.flip_probability = static_cast<double>(in.number()) * flip_unit;
        if (*request.flip_probability > 0.5)
            in.fail("reports a flip probability above 0.5");
    }
    if (!in.rest().empty())
        in.fail("is too long");
    return request;
}

std::optional<std::uint64_t> reconciliation_wire::frame_begun_by(bytes_view message)
{
    try {
        message_reader<request_crc> in("request", message);
        if (static_cast<request_kind>(in.kind()) == request_kind::begin && in.fits({}))
            return in.number();
        return std::nullopt;
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

reconciliation_message
reconciliation_wire::write(const reconciliation_answer& answer,
                           const reconciliation_request& asked) const
{
    reconciliation_message out = start_message(answer.what);
    if (answer.what == answer_kind::opening) {
        put_number(out, d_scheme.frame_bits());
        put_number(out, answer.extent.probes);
        put_number(out, answer.extent.main);
        out.insert(out.end(), d_hashes.begin(), d_hashes.end());
    }
    const std::vector<std::uint8_t> packed = pack_bits(answer.bits);
    out.insert(out.end(), packed.begin(), packed.end());
    return sealed<answer_crc>(std::move(out), context_of_answer(asked));
}

reconciliation_answer
reconciliation_wire::read_answer(bytes_view message,
                                 const reconciliation_request& asked) const
{
    const reconciliation_codes& codes = d_scheme.codes();
    const bool first = asked.what == request_kind::begin;
    message_reader<answer_crc> in("message", message);
    reconciliation_answer answer;
    answer.what = static_cast<answer_kind>(in.kind());
    if (answer.what > answer_kind::refusal)
        in.fail("is not one that a sender makes");
    if (answer.what == (first ? answer_kind::more : answer_kind::opening))
        in.fail(first ? "is not the sender's first, which is missing"
                      : "is a sender's first, but one has come already");
    if (!in.fits(context_of_answer(asked)))
        in.fail(first ? "is damaged, or its sender has another seed, hash_bits or frame"
                      : "is damaged, or answers another request");

    std::size_t count = 0;
    if (answer.what == answer_kind::opening) {
        if (const std::uint64_t bits = in.number(); bits != d_scheme.frame_bits())
            in.fail(concat("is about ", bits, " bits, but the receiver has ",
                           d_scheme.frame_bits()));
        answer.extent = {in.number(), in.number(), 0};
        if (!codes.leads_to({}, answer.extent))
            in.fail("holds checks that the scheme does not have");
        for (std::size_t segment = 0; segment < codes.segments(); ++segment)
            answer.hashes.push_back(in.fixed(d_scheme.hash_bits() / 8));
        count = codes.segments() * answer.extent.total();
    } else if (answer.what == answer_kind::more) {
        count = asked.positions.size() +
                codes.segments() * (asked.to.total() - asked.from.total());
    }
    if (in.rest().size() != (count + 7) / 8)
        in.fail(in.rest().size() < (count + 7) / 8 ? "is cut short" : "is too long");
    answer.bits = unpack_bits(in.rest());
    answer.bits.resize(count);
    return answer;
}

} // namespace gr::djscc
