#pragma once

#include <gnuradio/djscc/vlc/vlc_decoder.h>

namespace gr::djscc {

/*!
 * \brief The source decoder of Guyader, Fabre, Guillemot and Robert, for comparison.
 *
 * It passes messages on a network in which each bit has the states before and after it
 * as parents, and takes their messages as independent, which they are not. A state is a
 * context and an inner node of the code tree. Plain loops, in doubles.
 */
class two_parent_decoder
{
public:
    //! The limit on bits x states. Each takes 48 bytes.
    static constexpr std::int64_t max_cells = std::int64_t{1} << 24;

    two_parent_decoder(const vlc_scheme& scheme, const vlc_decoder_options& options);

    //! Forgets all messages, for a frame of `bits` bits.
    void reset(std::size_t bits);

    void decode(span<const float> llrs, span<float> extrinsic);

    //! By state argmax.
    symbol_vector symbols() const;

private:
    struct branch {
        std::size_t from;
        std::size_t to;
        int value;
        double weight;
    };

    //! The messages at one state node.
    struct node {
        std::vector<double> forward, backward;        //!< along the chain of states
        std::vector<double> from_earlier, from_later; //!< from the bits on either side
        std::vector<double> to_earlier, to_later;     //!< to those bits
    };

    void check_size(std::size_t bits) const;
    void add_branches(const prefix_code& code, const symbol_model& model, double floor);
    float update_bit(std::size_t k, float llr);
    void update_state(std::size_t k, bool forward);

    bool d_woven;
    bool d_resets;
    std::size_t d_alphabet;
    std::size_t d_tree_nodes;
    std::size_t d_states;
    std::vector<double> d_start;
    std::vector<branch> d_branches;
    std::vector<node> d_nodes;
};

} // namespace gr::djscc
