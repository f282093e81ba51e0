#pragma once

#include <gnuradio/djscc/core/random.h>
#include <gnuradio/djscc/ldpc/ldpc_code.h>

#include <deque>

namespace gr::djscc {

/*!
 * \brief Progressive edge growth on a graph made of circulants.
 *
 * The matrix is built of blocks of `lift` rows and columns, where `lift` is 1 or 16. Each
 * new edge goes to one of the least loaded blocks of rows, at the check that is farthest
 * from its column. A path's length is the sum of its columns' costs, so cycles are
 * longest where the columns are least protected. All arithmetic is in integers.
 */
class edge_grower
{
public:
    //! `searches` is about how many edges will be grown; it sets the effort for each.
    edge_grower(std::size_t row_blocks,
                std::size_t column_blocks,
                unsigned lift,
                std::size_t searches,
                std::uint64_t seed);

    //! One block of columns to grow.
    struct column {
        std::int32_t block;
        int degree;
    };

    //! Makes the row_blocks blocks from `first_block` on one ring of degree-2 columns.
    void add_ring(std::int32_t first_block, int cost);

    //! Grows the columns, lowest degree first, spreading them evenly over the rows. The
    //! cost of each is `cost` at degree 2, and rises with the degree.
    void grow(std::vector<column> columns, int cost);

    //! Whether an edge had no place that closes no 4-cycle.
    bool closed_four_cycle() const { return d_closed_four_cycle; }

    sparse_rows rows() const;

private:
    //! An edge from one block to another: index z there is index z + shift here.
    struct link {
        std::int32_t block;
        std::uint32_t shift;
    };

    struct mark {
        std::int32_t column = -1; //!< the rest is about this block of columns only
        std::int32_t distance = 0;
        bool adjacent = false; //!< an edge to this check would close a 4-cycle
    };

    void connect(std::int32_t column_block, std::int32_t row_block, unsigned shift);
    void queue_sockets(std::size_t count);
    std::int32_t choose_check(std::int32_t block);
    std::int32_t merit(std::int32_t block, std::int32_t check) const;
    void explore(std::int32_t block, std::int32_t from, std::size_t budget);

    template <typename Visit>
    void for_each_neighbour(std::int32_t check, Visit visit) const;

    unsigned d_lift;
    unsigned d_lift_bits;
    std::size_t d_budget;
    random_generator d_random;
    std::vector<std::vector<link>> d_row_links;
    std::vector<std::vector<link>> d_column_links;
    std::vector<int> d_costs;
    std::vector<mark> d_marks;
    std::vector<std::vector<std::int32_t>> d_by_distance;
    std::deque<std::int32_t> d_sockets; //!< blocks of rows, in the order of their turns
    std::vector<std::int32_t> d_round;
    bool d_closed_four_cycle = false;
};

} // namespace gr::djscc
