// SPDX-License-Identifier: GPL-3.0-or-later
#include "bench/comparison.h"

#include <gnuradio/djscc/core/instruction_set.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <map>
#include <vector>

namespace gr::djscc::bench {
namespace {

std::vector<std::pair<std::string, std::string>>& comparisons()
{
    static std::vector<std::pair<std::string, std::string>> pairs;
    return pairs;
}

//! Prints each benchmark's best repetition, and then the comparisons.
class ratio_reporter : public benchmark::BenchmarkReporter
{
public:
    bool ReportContext(const Context& /*context*/) override
    {
        std::printf("CPU time on one core, best repetition; instruction set %s\n\n",
                    instruction_set().c_str());
        return true;
    }

    void ReportRuns(const std::vector<Run>& runs) override
    {
        for (const Run& run : runs) {
            const std::string& name = run.run_name.function_name;
            if (run.error_occurred)
                d_skipped[name] = run.error_message;
            else if (run.run_type == Run::RT_Iteration &&
                     run.counters.count("units") != 0 &&
                     (d_best.count(name) == 0 || cost(run) < cost(d_best.at(name))))
                d_best.insert_or_assign(name, run);
        }
    }

    void Finalize() override
    {
        for (const auto& [name, run] : d_best) {
            std::printf("%-52s %10.3f ns per %s", name.c_str(), cost(run),
                        run.report_label.c_str());
            for (const auto& [key, counter] : run.counters)
                if (key != "units")
                    std::printf(", %s %.4g", key.c_str(), counter.value);
            std::printf("\n");
        }
        for (const auto& [name, reason] : d_skipped)
            std::printf("%-52s not run: %s\n", name.c_str(), reason.c_str());
        std::printf("\n");
        for (const auto& [ours, peer] : comparisons())
            if (d_best.count(ours) != 0 && d_best.count(peer) != 0)
                std::printf("%-52s %8.2f times as fast as %s\n", ours.c_str(),
                            cost(d_best.at(peer)) / cost(d_best.at(ours)), peer.c_str());
    }

private:
    static double cost(const Run& run)
    {
        return 1e9 * run.cpu_accumulated_time / run.iterations / run.counters.at("units");
    }

    std::map<std::string, Run> d_best;
    std::map<std::string, std::string> d_skipped;
};

} // namespace

void count_work(benchmark::State& state, double units, const std::string& unit)
{
    state.counters["units"] = units;
    state.SetLabel(unit);
}

comparison::comparison(std::string ours, std::string peer)
{
    comparisons().emplace_back(std::move(ours), std::move(peer));
}

} // namespace gr::djscc::bench

int main(int argc, char** argv)
{
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    try {
        if (const char* set = std::getenv("DJSCC_INSTRUCTION_SET"); set && *set)
            gr::djscc::select_instruction_set(set);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
    gr::djscc::bench::ratio_reporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    return 0;
}
