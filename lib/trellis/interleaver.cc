#include <gnuradio/djscc/core/random.h>
#include <gnuradio/djscc/trellis/interleaver.h>

#include "core/checks.h"

#include <algorithm>
#include <numeric>

namespace gr::djscc {
namespace {

std::vector<std::int32_t> counting(std::int64_t size)
{
    std::vector<std::int32_t> order(checked("size", size, 1, interleaver::max_size));
    std::iota(order.begin(), order.end(), 0);
    return order;
}

template <bool Inverse, typename T>
void permute(span<const std::int32_t> order, span<const T> in, span<T> out)
{
    check_length("the frame", in.size(), order.size());
    check_length("the permuted frame", out.size(), order.size());
    const std::size_t size = order.size();
#pragma GCC unroll 8
    for (std::size_t j = 0; j < size; ++j) {
        if constexpr (Inverse)
            out[order[j]] = in[j];
        else
            out[j] = in[order[j]];
    }
}

} // namespace

interleaver::interleaver(std::vector<std::int32_t> order)
{
    const auto size =
        checked<std::int64_t>("the length of the permutation", order.size(), 1, max_size);
    std::vector<bool> seen(size);
    for (std::int64_t j = 0; j < size; ++j) {
        if (order[j] < 0 || order[j] >= size || seen[order[j]])
            reject(concat("entry ", j, " of the permutation"), order[j],
                   concat("from 0 to ", size - 1, " and not repeat an earlier entry"));
        seen[order[j]] = true;
    }
    d_order = std::make_shared<const std::vector<std::int32_t>>(std::move(order));
}

interleaver interleaver::identity(std::int64_t size)
{
    return interleaver(counting(size));
}

interleaver interleaver::random(std::int64_t size, std::uint64_t seed)
{
    auto order = counting(size);
    random_generator(derive_named_seed(seed, "interleaver")).shuffle(order);
    return interleaver(std::move(order));
}

interleaver interleaver::inverse() const
{
    std::vector<std::int32_t> places(size());
    for (std::size_t j = 0; j < size(); ++j)
        places[order()[j]] = static_cast<std::int32_t>(j);
    return interleaver(std::move(places));
}

interleaver interleaver::pruned(std::int64_t size) const
{
    std::vector<std::int32_t> kept;
    kept.reserve(checked("size", size, 1, this->size()));
    std::copy_if(order().begin(), order().end(), std::back_inserter(kept),
                 [size](std::int32_t entry) { return entry < size; });
    return interleaver(std::move(kept));
}

void interleaver::interleave(span<const bit> in, span<bit> out) const
{
    permute<false>(order(), in, out);
}

void interleaver::interleave(span<const float> in, span<float> out) const
{
    permute<false>(order(), in, out);
}

void interleaver::deinterleave(span<const bit> in, span<bit> out) const
{
    permute<true>(order(), in, out);
}

void interleaver::deinterleave(span<const float> in, span<float> out) const
{
    permute<true>(order(), in, out);
}

} // namespace gr::djscc
