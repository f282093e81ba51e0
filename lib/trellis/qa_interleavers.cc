// SPDX-License-Identifier: GPL-3.0-or-later
#include "testing/support.h"
#include "trellis/window_permutation.h"

#include <cmath>

namespace gr::djscc {

class qa_interleavers : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_interleavers);
    CPPUNIT_TEST(permutes_as_documented);
    CPPUNIT_TEST(refuses_what_is_no_permutation);
    CPPUNIT_TEST(spread_keeps_neighbours_apart);
    CPPUNIT_TEST(rows_and_moves_make_the_permutation);
    CPPUNIT_TEST_SUITE_END();

    void permutes_as_documented()
    {
        const interleaver permutation({2, 0, 3, 1});
        const std::vector<float> in{10, 11, 12, 13};
        std::vector<float> out(4);
        std::vector<float> back(4);
        permutation.interleave(in, out);
        CPPUNIT_ASSERT(out == (std::vector<float>{12, 10, 13, 11}));
        permutation.deinterleave(out, back);
        CPPUNIT_ASSERT(back == in);
        CPPUNIT_ASSERT(permutation.inverse().order() == (std::vector{1, 3, 0, 2}));
        CPPUNIT_ASSERT(permutation.pruned(3).order() == (std::vector{2, 0, 1}));
    }

    void refuses_what_is_no_permutation()
    {
        using order = std::vector<std::int32_t>;
        testing::assert_rejected("entry 2", [] { return interleaver(order{0, 1, 1}); });
        testing::assert_rejected("entry 0", [] { return interleaver(order{3, 1, 2}); });
        testing::assert_rejected("length", [] { return interleaver(order{}); });
    }

    //! The pairs of steps whose distances before and after add up to at most 20.
    static int close_pairs(const interleaver& permutation)
    {
        const auto& order = permutation.order();
        int pairs = 0;
        for (std::size_t i = 0; i < order.size(); ++i)
            for (std::size_t j = i + 1; j < std::min(order.size(), i + 20); ++j)
                pairs += static_cast<int>(j - i) + std::abs(order[i] - order[j]) <= 20;
        return pairs;
    }

    void spread_keeps_neighbours_apart()
    {
        CPPUNIT_ASSERT(close_pairs(interleaver::random(20000, 1)) > 300);
        for (const std::uint64_t seed : {1, 2, 3}) {
            // Only steps that stand in for padding are left to chance.
            CPPUNIT_ASSERT_EQUAL(
                0,
                close_pairs(window_permutation::spread(20480, 320, seed).permutation()));
            CPPUNIT_ASSERT(
                close_pairs(window_permutation::spread(20000, 314, seed).permutation()) <
                15);
            CPPUNIT_ASSERT(
                close_pairs(window_permutation::spread(1900, 30, seed).permutation()) <
                15);
        }
    }

    //! Each step holds its own number, in the repeated lanes too.
    static window_frame numbered(std::size_t rows)
    {
        window_frame frame(rows);
        for (std::size_t row = 0; row < rows; ++row)
            for (std::size_t lane = 0; lane < row_stride; ++lane)
                frame.row(row)[lane] = lane % windows * rows + row;
        return frame;
    }

    //! What a side reads through its addresses, with the repeated lanes checked.
    static std::vector<float> read(const window_frame& frame,
                                   const std::vector<row_address>& rows)
    {
        std::vector<float> steps(rows.size() * windows);
        for (std::size_t step = 0; step < steps.size(); ++step) {
            const row_address at = rows[step % rows.size()];
            const float* row = frame.row(at.row);
            CPPUNIT_ASSERT(std::equal(row, row + repeated_lanes, row + windows));
            steps[step] = row[(step / rows.size() + at.rotation) % windows];
        }
        return steps;
    }

    void rows_and_moves_make_the_permutation()
    {
        for (const std::size_t size : {1, 63, 130, 2047, 5000}) {
            const std::size_t rows = rows_for(size) + size % 2;
            const auto in_order = read(numbered(rows), rows_in_order(rows));
            for (const window_permutation& p :
                 {window_permutation::spread(size, rows, 1),
                  window_permutation(interleaver::random(size, 1), rows)}) {
                window_frame frame = numbered(rows);
                p.send_far(frame);
                const auto far = read(frame, p.far_rows());
                const auto& order = p.permutation().order();
                CPPUNIT_ASSERT(std::equal(order.begin(), order.end(), far.begin()));
                p.take_back(frame);
                CPPUNIT_ASSERT(read(frame, rows_in_order(rows)) == in_order);

                // The far side answers each step with what it read there.
                for (std::size_t row = 0; row < rows; ++row)
                    for (std::size_t lane = 0; lane < row_stride; ++lane)
                        frame.row(p.far_rows()[row].row)[lane] =
                            far[lane % windows * rows + row];
                p.send_near(frame);
                CPPUNIT_ASSERT(read(frame, p.near_rows()) == in_order);
            }
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_interleavers);

} // namespace gr::djscc
