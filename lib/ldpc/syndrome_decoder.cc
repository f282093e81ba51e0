#include <gnuradio/djscc/ldpc/syndrome_decoder.h>

#include "core/checks.h"
#include "ldpc/tanner_graph.h"

namespace gr::djscc {

syndrome_decoder::syndrome_decoder(const ldpc_code& code, int iterations)
    : d_iterations(checked("iterations", iterations, 1, max_iterations)),
      d_graph(std::make_unique<tanner_graph>(code))
{
    checked<std::int64_t>("the number of checks", code.checks(), 1, ldpc_code::max_bits);
}

syndrome_decoder::syndrome_decoder(syndrome_decoder&&) noexcept = default;
syndrome_decoder::~syndrome_decoder() = default;

const ldpc_code& syndrome_decoder::code() const { return d_graph->code(); }

ldpc_outcome
syndrome_decoder::decode(span<const float> llrs, span<const bit> syndrome, span<bit> bits)
{
    check_length("llrs", llrs.size(), code().bits());
    check_length("syndrome", syndrome.size(), code().checks());
    check_length("bits", bits.size(), code().bits());

    ldpc_outcome outcome;
    if (d_graph->load(llrs)) {
        d_graph->restart(syndrome);
        while (!(outcome.ok = d_graph->solved()) && outcome.iterations < d_iterations) {
            d_graph->iterate();
            ++outcome.iterations;
        }
    }
    d_graph->decide(bits);
    return outcome;
}

void syndrome_decoder::posterior(span<float> llrs) const
{
    check_length("llrs", llrs.size(), code().bits());
    const span<float> totals = d_graph->totals();
    std::transform(totals.begin(), totals.end(), llrs.begin(),
                   [](float total) { return total * (1 / belief_per_llr); });
}

} // namespace gr::djscc
