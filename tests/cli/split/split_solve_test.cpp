// One solve split over ranks, which are threads here.
#include "cli/split_solve.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "generator/random_problems.hpp"
#include "helpers/collections.hpp"
#include "helpers/thread_ranks.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

Problem rows_of(Problem problem, int begin, int end) {
  const bool was_dense = problem.matrix.is_dense();
  if (!was_dense) problem = in_other_storage(problem);
  const auto cut = [&](std::span<const double> values, std::ptrdiff_t width) {
    return std::vector(values.begin() + begin * width, values.begin() + end * width);
  };
  const int n = problem.matrix.columns();
  problem.matrix = Matrix::dense(end - begin, n, cut(problem.matrix.values(), n));
  problem.row_names.clear();
  problem.row_lower = cut(problem.row_lower, 1);
  problem.row_upper = cut(problem.row_upper, 1);
  return was_dense ? problem : in_other_storage(problem);
}

// Rank k holds the rows from cuts[k] to cuts[k + 1].
Result solve_on_ranks(const Problem& problem, const Options& options,
                      const std::vector<int>& cuts) {
  std::vector<Result> results(cuts.size() - 1);
  run_on_ranks(static_cast<int>(results.size()), [&](const Communicator& world) {
    const auto rank = static_cast<std::size_t>(world.rank());
    results[rank] = cli::solve_split(rows_of(problem, cuts[rank], cuts[rank + 1]), options, world);
  });
  const Result& whole = results[0];
  for (const Result& part : std::span(results).subspan(1)) {
    EXPECT_EQ(part.status, whole.status);
    EXPECT_EQ(part.steps.total, whole.steps.total);
    EXPECT_EQ(part.x, whole.x);
    EXPECT_EQ(part.duals, whole.duals);
  }
  return whole;
}

TEST(Ranks, GiveEveryVerdictHoweverTheRowsAreSplit) {
  for (const int seed : seeds(150)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const int rows = problem.matrix.rows();
    std::vector<int> cuts{0, random.integer(0, rows), rows};
    // A third member, which often has no rows.
    if (random.chance(0.5))
      cuts.push_back(random.chance(0.5) ? cuts[seed / 3 % 3] : random.integer(0, rows));
    std::ranges::sort(cuts);
    Result result;
    EXPECT_NO_THROW(result = solve_on_ranks(problem, guided_by(kGuides[seed % 3]), cuts));
    EXPECT_TRUE(is_right(problem, result, glpk_answer(problem, Arithmetic::exact)))
        << "seed " << seed << ", cuts " << ::testing::PrintToString(cuts) << describe(problem);
  }
}

TEST(Ranks, FindTheOptimumOfOneRank) {
  Random random(1);
  for (const Problem& problem :
       {dense_problem(12, 3000, random), sparse_problem(40, 160, random),
        degenerate_problem(15, 90, random), planning_problem(50, random)}) {
    const int rows = problem.matrix.rows();
    for (const Guide guide : kGuides) {
      const Answer alone{Status::optimal, Solver(problem, guided_by(guide)).solve().objective};
      const Result split = solve_on_ranks(problem, guided_by(guide), {0, 0, rows / 3, rows});
      EXPECT_TRUE(is_right(problem, split, alone)) << to_string(guide) << describe(problem);
    }
  }
}

// After `inaccurate`, the program solves again on one rank.
TEST(Ranks, SayNoOtherVerdictThanTheKnownOneOfAHardProblem) {
  const std::string folder = collection_folder("hard");
  std::size_t verdicts = 0;
  for (const auto& [file, status, objective] : known_answers(folder)) {
    const Problem problem = read_problem(folder + file);
    const int rows = problem.matrix.rows();
    const Result result = solve_on_ranks(problem, {}, {0, rows / 2, rows});
    if (result.status == Status::inaccurate) continue;
    ++verdicts;
    EXPECT_EQ(to_string(result.status), status) << file;
    if (status != "optimal") continue;
    EXPECT_NEAR(result.objective, objective, 1e-6 * (1 + std::abs(objective))) << file;
  }
  EXPECT_GT(2 * verdicts, known_answers(folder).size());
}

TEST(Ranks, StopTogetherAtALimit) {
  Random random(1);
  const Problem problem = dense_problem(12, 100, random);
  Options options;
  options.step_limit = 5;
  const Result result = solve_on_ranks(problem, options, {0, 50, 100});
  EXPECT_EQ(result.status, Status::step_limit);
  EXPECT_EQ(result.steps.total, 5);
  EXPECT_TRUE(result.x.empty() || is_feasible(problem, result.x));
  options.time_limit = 0.0;
  EXPECT_EQ(solve_on_ranks(problem, options, {0, 50, 100}).status, Status::time_limit);
}

// Minimise -x with x <= 1 as a bound, and 1000 x <= 1000 - 5e-8 as a row.
TEST(Ranks, ClaimNothingOfARowThatTheSweepOverlooks) {
  Problem problem;
  problem.cost = {-1.0};
  problem.matrix = Matrix::dense(1, 1, {1000.0});
  problem.row_lower = {-kInfinity};
  problem.row_upper = {1000.0 - 5e-8};
  problem.upper = {1.0};
  EXPECT_EQ(solve_on_ranks(problem, {}, {0, 0, 1}).status, Status::inaccurate);
}

}  // namespace
}  // namespace smm::test
