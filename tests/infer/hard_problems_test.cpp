// Small problems that are hard for doubles, against exact arithmetic.
#include "oracles/hard_problems.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "infer/each_solver.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// As that of a minimum, and infinite for the other verdicts.
double value_of(const Problem& problem, const Answer& answer) {
  if (answer.status != Status::optimal)
    return answer.status == Status::infeasible ? kInfinity : -kInfinity;
  return problem.sense == Sense::minimize ? answer.objective : -answer.objective;
}

double exact_value(const Problem& problem) {
  return value_of(problem, glpk_answer(problem, Arithmetic::to_the_bit));
}

// The documented gap, which leaves out the constant of up to 2.
bool is_between(double value, double least, double most) {
  const double gap = std::isfinite(value) ? 3e-8 * (1.0 + std::abs(value)) : 0.0;
  return value + gap >= least && value - gap <= most;
}

// Noise may stay where its row or its column has nothing else, since there it may be a unit.
Problem without_noise(const Problem& problem, bool spares_rows, bool spares_columns) {
  const auto is_noise = [](double entry) { return std::abs(entry) < 1e-15; };
  Problem quiet = problem.matrix.is_dense() ? problem : in_other_storage(problem);
  const std::span<double> entries = quiet.matrix.values();
  const std::size_t n = quiet.cost.size();
  std::vector<bool> row_has_more(quiet.row_lower.size(), !spares_rows);
  std::vector<bool> column_has_more(n, !spares_columns);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (!is_noise(entries[k])) row_has_more[k / n] = column_has_more[k % n] = true;
  }
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (is_noise(entries[k]) && row_has_more[k / n] && column_has_more[k % n]) entries[k] = 0.0;
  }
  return quiet;
}

// Whether the value is that of some problem between this one and the one with its rows moved out by
// the documented tolerance, with its noise or without, or with its data read as decimals.
bool is_within_tolerance(const Problem& problem, double value) {
  double least = value_of(problem, glpk_answer(problem, Arithmetic::exact));
  double most = least;
  for (Problem reading :
       {problem, without_noise(problem, false, false), without_noise(problem, true, false),
        without_noise(problem, true, true)}) {
    most = std::max(most, exact_value(reading));
    for (double& side : reading.row_lower) side -= 1e-7 + 0x1p-49 * std::abs(side);
    for (double& side : reading.row_upper) side += 1e-7 + 0x1p-49 * std::abs(side);
    least = std::min(least, exact_value(reading));
  }
  return is_between(value, least, most);
}

class HardProblems : public ::testing::TestWithParam<Hardship> {};

TEST_P(HardProblems, AgreeWithExactArithmeticColdAndThroughUpdates) {
  constexpr int kUpdates = 3;
  int solves = 0;
  int inexact = 0;
  int widened = 0;
  int open = 0;
  int helped = 0;
  for (const int seed : seeds(GetParam() == Hardship::noise ? 60 : 120)) {
    HardProblem hard(GetParam(), seed);
    const Problem& problem = hard.problem();
    std::vector<Solver> solvers = solvers_for(problem, guided_by(kGuides[seed % 3]));
    for (int tick = 0; tick <= kUpdates; ++tick) {
      const Update update = tick > 0 ? hard.change() : Update{};
      const double exact = exact_value(problem);
      for (Solver& solver : solvers) {
        solver.update(update);
        const Result& result = solver.solve();
        const double value = value_of(problem, {result.status, result.objective});
        ++solves;
        helped += result.steps.fallback > 0 ? 1 : 0;
        if (!is_verdict(result.status)) {
          ++open;
        } else if (!is_between(value, exact, exact)) {
          const bool is_widened = exact == kInfinity && result.violation > 0.0;
          ++(is_widened ? widened : inexact);
          EXPECT_TRUE(is_within_tolerance(problem, value))
              << value << ", not " << exact << ": seed " << seed << ", tick " << tick << ", solver "
              << &solver - solvers.data() << describe(problem);
        }
      }
    }
  }
  fmt::print(
      "{} solves: {} without a verdict, {} widened, {} otherwise not exact, {} with fallback "
      "steps\n",
      solves, open, widened, inexact, helped);
  EXPECT_LE(1000 * open, solves);
  // To overlook noise is right, but elsewhere the tolerance should hardly ever matter.
  EXPECT_LE(GetParam() == Hardship::noise ? 0 : 1000 * inexact, solves);
}

INSTANTIATE_TEST_SUITE_P(Each, HardProblems, ::testing::ValuesIn(kHardships),
                         [](const auto& kind) { return std::string(to_string(kind.param)); });

// Minimise -x with x = y, as two rows, in a box. Further columns and rows are easy.
Problem diagonal(double far, int size = 2) {
  Problem problem;
  problem.cost.assign(size, -1.0);
  problem.cost[1] = 0.0;
  std::vector<Matrix::Entry> entries{{0, 0, 1.0}, {0, 1, -1.0}, {1, 0, 1.0}, {1, 1, -1.0}};
  for (int j = 2; j < size; ++j) {
    entries.push_back({j, j, 3.0});
    entries.push_back({j, j + 1 < size ? j + 1 : 2, 1.0});
  }
  problem.matrix = Matrix::sparse(size, size, entries);
  problem.row_lower.assign(size, -kInfinity);
  problem.row_upper.assign(size, 4.0);
  problem.row_lower[0] = problem.row_upper[1] = 0.0;
  problem.row_upper[0] = kInfinity;
  problem.lower.assign(size, 0.0);
  problem.upper.assign(size, far);
  return problem;
}

TEST(FarPoints, DoNotHideAClashFromAWarmSolve) {
  for (const auto& [far, size] : {std::pair{1e12, 2}, {1e15, 2}, {1e19, 2}, {1e15, 500}}) {
    Problem problem = diagonal(far, size);
    std::vector<Solver> solvers = solvers_for(problem);
    problem.row_lower[0] = 0.001;
    for (Solver& solver : solvers) {
      EXPECT_EQ(solver.solve().objective, -far - (size - 2));
      solver.update({.row_lower = problem.row_lower});
      EXPECT_TRUE(is_right(problem, solver.solve(), {Status::infeasible})) << far << ", " << size;
    }
  }
}

// No two doubles near 1e15 differ by 0.001, and the objective is their difference.
TEST(FarPoints, AreProvenWithMoreDigitsThanADoubleHas) {
  Problem problem = diagonal(1e15);
  problem.cost = {-1.0, 1.0};
  problem.lower[0] = 1e15;
  problem.row_upper[1] = 0.001;
  Options options;
  options.fallback = false;
  for (Solver& solver : solvers_for(problem, options)) {
    const Result& result = solver.solve();
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective, -0.001, 1e-12);
    EXPECT_EQ(result.x, std::vector({1e15, 1e15}));
  }
}

// Maximise the sum of the x, each with x / 1e17 + y <= 1 for a y of its own. A walk in doubles
// sees only rays.
Problem held_by_noise(int pairs) {
  Problem problem;
  problem.sense = Sense::maximize;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < pairs; ++i) {
    entries.insert(entries.end(), {{i, 2 * i, 1e-17}, {i, 2 * i + 1, 1.0}});
    problem.cost.insert(problem.cost.end(), {1.0, 0.0});
  }
  problem.matrix = Matrix::sparse(pairs, 2 * pairs, entries);
  problem.row_upper.assign(pairs, 1.0);
  problem.lower.assign(problem.cost.size(), 0.0);
  return problem;
}

TEST(LastResort, TakesFallbackStepsAndReportsThem) {
  std::int64_t reported = 0;
  Options options;
  options.on_step = [&](const Progress& progress) {
    reported = progress.steps.total;
    return true;
  };
  for (Solver& solver : solvers_for(held_by_noise(3), options)) {
    const Result& result = solver.solve();
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_DOUBLE_EQ(result.objective, 3e17);
    EXPECT_GT(result.steps.fallback, 0);
    EXPECT_EQ(reported, result.steps.total);
    EXPECT_EQ(result.basis, (Basis{{0, -1, 0, -1, 0, -1}, {1, 1, 1}}));
  }
}

TEST(LastResort, TakesNoStepWithoutFallback) {
  Options options;
  options.fallback = false;
  for (Solver& solver : solvers_for(held_by_noise(3), options)) {
    const Result& result = solver.solve();
    EXPECT_EQ(result.status, Status::stalled);
    EXPECT_EQ(result.steps.fallback, 0);
    EXPECT_TRUE(is_feasible(solver.problem(), result.x));
  }
}

TEST(LastResort, StopsWhenAskedAndGoesOnFromThere) {
  Options options;
  options.on_poll = [](const Steps& steps) { return steps.fallback == 0; };
  for (Solver& solver : solvers_for(held_by_noise(5), options)) {
    Result result = solver.solve();
    ASSERT_EQ(result.status, Status::interrupted);
    solver.set_limits(kInfinity, 0);
    for (int call = 0; call < 50 && !is_verdict(result.status); ++call) {
      result = solver.solve();
      EXPECT_LE(result.steps.total, std::min(call, 1));
      solver.set_limits(kInfinity, 1);
    }
    EXPECT_EQ(result.status, Status::optimal);
  }
}

}  // namespace
}  // namespace smm::test
