#include "vlc/two_parent_decoder.h"

#include "core/checks.h"
#include "vlc/source_trellis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::djscc {
namespace {

void normalize_message(std::vector<double>& message)
{
    const double sum = std::accumulate(message.begin(), message.end(), 0.0);
    const double scale = sum > 0 ? 1 / sum : 0;
    for (double& value : message)
        value = std::max(value * scale, 1e-60);
}

} // namespace

two_parent_decoder::two_parent_decoder(const vlc_scheme& scheme,
                                       const vlc_decoder_options& options)
    : d_woven(options.schedule == two_parent_schedule::woven ||
              options.schedule == two_parent_schedule::woven_reset),
      d_resets(options.schedule == two_parent_schedule::woven_reset ||
               options.schedule == two_parent_schedule::batch_reset),
      d_alphabet(scheme.code().alphabet()), d_tree_nodes(scheme.code().nodes()),
      d_states(chosen_model(scheme, options).contexts() * d_tree_nodes)
{
    const symbol_model& model = chosen_model(scheme, options);
    if (model.period() > 1)
        reject("the model's period", model.period(), "1 for the two-parent receiver");
    check_size(scheme.fewest_bits());
    d_start = model.start();
    add_branches(scheme.code(), model, options.floor);
}

void two_parent_decoder::check_size(std::size_t bits) const
{
    if (bits * d_states > max_cells)
        reject(concat("the size of the two-parent network (", bits, " bits x ", d_states,
                      " states)"),
               bits * d_states, concat("at most ", max_cells));
}

void two_parent_decoder::add_branches(const prefix_code& code,
                                      const symbol_model& model,
                                      double floor)
{
    std::vector<double> mass(d_tree_nodes);
    for (std::size_t g = 0; g < model.contexts(); ++g) {
        const auto mass_of = [&](int below) {
            return below < 0    ? std::max(model.row(0, g)[~below], floor)
                   : below == 0 ? 0
                                : mass[below];
        };
        // Children come after their parents.
        for (std::size_t v = d_tree_nodes; v-- > 0;) {
            mass[v] = mass_of(code.child(v, 0)) + mass_of(code.child(v, 1));
            for (int value = 0; value < 2; ++value) {
                const int below = code.child(v, value);
                if (mass_of(below) > 0)
                    d_branches.push_back(
                        {g * d_tree_nodes + v,
                         below < 0 ? model.next_context(g, ~below) * d_tree_nodes
                                   : g * d_tree_nodes + below,
                         value, mass_of(below) / mass[v]});
            }
        }
    }
}

void two_parent_decoder::reset(std::size_t bits)
{
    check_size(bits);
    const std::vector<double> ones(d_states, 1);
    d_nodes.assign(bits + 1, {ones, ones, ones, ones, ones, ones});
    for (std::size_t x = 0; x < d_states; ++x) {
        const bool is_root = x % d_tree_nodes == 0;
        d_nodes.front().forward[x] = is_root ? d_start[x / d_tree_nodes] : 0;
        d_nodes.back().backward[x] = is_root ? 1 : 0;
    }
}

//! Bit k lies between state nodes k and k + 1. Returns its extrinsic LLR.
float two_parent_decoder::update_bit(std::size_t k, float llr)
{
    node& before = d_nodes[k];
    node& after = d_nodes[k + 1];
    const double weights[] = {
        1, std::exp(std::clamp<double>(llr, -graph_llr_limit, graph_llr_limit))};
    double paths[] = {0, 0};
    after.from_earlier.assign(d_states, 0);
    before.from_later.assign(d_states, 0);
    for (const branch& b : d_branches) {
        after.from_earlier[b.to] += before.to_later[b.from] * weights[b.value];
        before.from_later[b.from] += after.to_earlier[b.to] * weights[b.value];
        paths[b.value] += before.to_later[b.from] * after.to_earlier[b.to];
    }
    normalize_message(after.from_earlier);
    normalize_message(before.from_later);
    return static_cast<float>(std::clamp<double>(std::log(paths[1] / paths[0]),
                                                 -graph_llr_limit, graph_llr_limit));
}

void two_parent_decoder::update_state(std::size_t k, bool forward)
{
    node& here = d_nodes[k];
    for (std::size_t x = 0; x < d_states; ++x) {
        const double chain = here.forward[x] * here.backward[x];
        here.to_later[x] = chain * here.from_earlier[x];
        here.to_earlier[x] = chain * here.from_later[x];
    }
    normalize_message(here.to_later);
    normalize_message(here.to_earlier);
    if (k == (forward ? d_nodes.size() - 1 : 0))
        return;
    const std::vector<double>& in = forward ? here.forward : here.backward;
    std::vector<double>& out = forward ? d_nodes[k + 1].forward : d_nodes[k - 1].backward;
    out.assign(d_states, 0);
    for (const branch& b : d_branches) {
        const std::size_t x = forward ? b.from : b.to;
        out[forward ? b.to : b.from] +=
            b.weight * in[x] * here.from_earlier[x] * here.from_later[x];
    }
    normalize_message(out);
}

void two_parent_decoder::decode(span<const float> llrs, span<float> extrinsic)
{
    const std::size_t bits = llrs.size();
    if (d_resets)
        reset(bits);
    const auto update_all_bits = [&] {
        for (std::size_t k = 0; k < bits && !d_woven; ++k)
            extrinsic[k] = update_bit(k, llrs[k]);
    };
    update_all_bits();
    for (std::size_t k = 0; k <= bits; ++k) {
        update_state(k, true);
        if (d_woven && k < bits)
            update_bit(k, llrs[k]);
    }
    for (std::size_t k = bits + 1; k-- > 0;) {
        update_state(k, false);
        if (d_woven && k > 0)
            extrinsic[k - 1] = update_bit(k - 1, llrs[k - 1]);
    }
    update_all_bits();
}

symbol_vector two_parent_decoder::symbols() const
{
    symbol_vector symbols;
    std::vector<double> beliefs(d_states);
    for (std::size_t k = 1; k < d_nodes.size(); ++k) {
        const node& n = d_nodes[k];
        for (std::size_t x = 0; x < d_states; ++x)
            beliefs[x] =
                n.forward[x] * n.backward[x] * n.from_earlier[x] * n.from_later[x];
        const std::size_t best =
            std::max_element(beliefs.begin(), beliefs.end()) - beliefs.begin();
        if (best % d_tree_nodes == 0)
            symbols.push_back(best / d_tree_nodes % d_alphabet);
    }
    return symbols;
}

} // namespace gr::djscc
