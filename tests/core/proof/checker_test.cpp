#include "core/proof/checker.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/support/long_float.hpp"
#include "oracles/instruction_sets.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

using Values = std::vector<double>;

// Every test runs with the matrix stored dense, and again stored sparse.
class Proofs : public ::testing::TestWithParam<bool> {
 protected:
  // Maximise x + y with x + 2y <= 4, 3x + y <= 6 and x, y >= 0.
  Proofs() {
    problem.sense = Sense::maximize;
    problem.cost = {1.0, 1.0};
    problem.matrix = Matrix::dense(2, 2, {1.0, 2.0, 3.0, 1.0});
    problem.row_lower = {-kInfinity, -kInfinity};
    problem.row_upper = {4.0, 6.0};
    problem.lower = {0.0, 0.0};
    problem.upper = {kInfinity, kInfinity};
    if (GetParam()) problem = in_other_storage(problem);
  }

  ProofChecker checker() { return {problem.matrix, Scenario::of(problem), arena, 1e-7}; }
  bool feasible(const Values& x) { return checker().proves_feasible({x}); }
  bool optimal(const Values& x, const Values& y) {
    return checker().find_flaw({x}, {y}, reduced) == Flaw::none;
  }
  bool infeasible(const Values& y) { return checker().find_clash({y}, Values(2)).is_proof; }
  bool unbounded(const Values& x, const Values& ray) {
    return feasible(x) && checker().is_improving_ray({ray});
  }

  Problem problem;
  Arena arena;
  Values reduced = Values(2);
};

INSTANTIATE_TEST_SUITE_P(Stored, Proofs, ::testing::Bool(),
                         [](const auto& test) { return test.param ? "sparse" : "dense"; });

TEST_P(Proofs, OfFeasibilityAllowRoundingAndNoMore) {
  EXPECT_TRUE(feasible({1.6, 1.2 + 1e-12}));
  EXPECT_FALSE(feasible({1.6, 1.2 + 1e-5}));
  EXPECT_FALSE(feasible({-1e-5, 0.0}));
  EXPECT_FALSE(feasible({NAN, 0.0}));
  problem.lower[0] = -kInfinity;
  EXPECT_FALSE(feasible({-kInfinity, 0.0}));
}

TEST_P(Proofs, OfOptimalityNeedTheRightPointAndDuals) {
  EXPECT_TRUE(optimal({1.6, 1.2}, {0.4, 0.2}));
  EXPECT_FALSE(optimal({1.6, 1.2 - 1e-5}, {0.4, 0.2})) << "a worse point";
  EXPECT_FALSE(optimal({2.8, 0.0}, {0.4, 0.2})) << "as good a point, but outside";
  EXPECT_FALSE(optimal({1.6, 1.2}, {0.4 + 1e-5, 0.2})) << "a weaker bound";
  EXPECT_FALSE(optimal({1.6, 1.2}, {0.4 - 1e-5, 0.2})) << "no bound";
  EXPECT_FALSE(optimal({1.6, 1.2}, {NAN, 0.2}));
  EXPECT_FALSE(optimal({0.0, 0.0}, {0.0, 0.0}));
  EXPECT_FALSE(optimal({2.0, 0.0}, {0.0, 1.0 / 3.0})) << "the multipliers of another vertex";
  problem.sense = Sense::minimize;
  EXPECT_FALSE(optimal({1.6, 1.2}, {0.4, 0.2})) << "the other sense";
  EXPECT_TRUE(optimal({0.0, 0.0}, {0.0, 0.0}));
  EXPECT_EQ(reduced, problem.cost);
}

TEST_P(Proofs, DoNotTakeAMultiplierThatIsNoNumberForZero) {
  EXPECT_FALSE(optimal({4.0, 0.0}, {1.0, NAN})) << "its row is violated";
  problem.row_upper[1] = 20.0;
  EXPECT_TRUE(optimal({4.0, 0.0}, {1.0, 0.0}));
  EXPECT_FALSE(optimal({4.0, 0.0}, {1.0, NAN}));
  problem.row_upper[0] = -1.0;
  EXPECT_TRUE(infeasible({-1.0, 0.0}));
  EXPECT_FALSE(infeasible({-1.0, NAN}));
}

TEST_P(Proofs, OfOptimalityAreNotFooledByUnits) {
  problem.offset = 1e12;
  EXPECT_FALSE(optimal({0.0, 0.0}, {0.0, 0.0})) << "a constant that hides the gap";
  problem.offset = 0.0;
  problem.cost = {1e-9, 1e-9};
  EXPECT_FALSE(optimal({0.0, 0.0}, {0.0, 0.0})) << "small costs";

  // The second variable's cost is tiny, but it can grow by 1e9 and so gain 1.
  problem.cost = {-1.0, 1e-9};
  problem.row_upper = {2e9, 6e9};
  EXPECT_FALSE(optimal({0.0, 0.0}, {0.0, 0.0})) << "a small cost with a long way to go";
  problem.upper[1] = 1e9;
  EXPECT_FALSE(optimal({0.0, 0.0}, {0.0, 0.0})) << "the same, with a bound that says so";
}

TEST_P(Proofs, OfInfeasibilityNeedAContradiction) {
  EXPECT_FALSE(infeasible({0.0, 0.0}));
  EXPECT_FALSE(infeasible({-1.0, -1.0}));
  problem.row_lower[0] = 12.0;  // The second row allows x + 2y = 12, and no more.
  problem.row_upper[0] = kInfinity;
  EXPECT_FALSE(infeasible({1.0, -2.0}));
  problem.row_lower[0] = 12.001;
  EXPECT_TRUE(infeasible({1.0, -2.0}));
  EXPECT_FALSE(infeasible({-1.0, 2.0})) << "sides that do not exist";
  EXPECT_FALSE(infeasible({1.0, -1.9999})) << "a column without a bound is left over";
  EXPECT_FALSE(infeasible({1.0, NAN}));
  EXPECT_FALSE(infeasible({kInfinity, -2.0}));
}

TEST_P(Proofs, OfUnboundednessNeedAFeasiblePointAndAFreeRisingRay) {
  EXPECT_FALSE(unbounded({0.0, 0.0}, {-1.0, -1.0}));
  problem.row_upper[0] = kInfinity;
  EXPECT_FALSE(unbounded({0.0, 0.0}, {-1.0, 3.0})) << "meets a bound";
  problem.lower[0] = -kInfinity;
  EXPECT_TRUE(unbounded({0.0, 0.0}, {-1.0, 3.0}));
  EXPECT_FALSE(unbounded({0.0, 7.0}, {-1.0, 3.0})) << "starts outside";
  EXPECT_FALSE(unbounded({0.0, 0.0}, {-1.0, 3.0 + 1e-7})) << "meets a row, far away";
  EXPECT_FALSE(unbounded({0.0, 0.0}, {-1.0, 1.0})) << "level";
  EXPECT_FALSE(unbounded({0.0, 0.0}, {0.0, 0.0}));
  EXPECT_FALSE(unbounded({0.0, 0.0}, {-1.0, NAN}));
}

TEST_P(Proofs, SeeSidesCrossByMoreThanRounding) {
  problem.row_lower[0] = std::nextafter(4.0, 5.0);
  EXPECT_FALSE(checker().has_crossing_sides());
  problem.row_lower[0] = 4.0001;
  EXPECT_TRUE(checker().has_crossing_sides());
}

TEST_P(Proofs, OfFeasibilityDoNotLoosenFarAway) {
  std::ranges::copy(Values{1.0, -1.0, 3.0, -3.0}, problem.matrix.values().begin());
  problem.row_lower[0] = 0.001;
  EXPECT_FALSE(feasible({1e15, 1e15}));
  EXPECT_FALSE(checker().is_feasible(Values{1e15, 1e15}));
  EXPECT_TRUE(checker().proves_feasible({Values{1e15, 1e15}, Values{0.001, 0.0}})) << "a tail";
  // In doubles the second row comes to 4 or 8.
  problem.row_lower[1] = 6.0;
  EXPECT_TRUE(feasible({1e16 + 2.0, 1e16}));
  problem.row_lower = problem.row_upper = {1e12, 3e12};
  EXPECT_FALSE(feasible({1e12 + 0.01, 0.0})) << "large sides";
}

TEST_P(Proofs, OfOptimalityAreNotFooledByAPenalty) {
  problem.cost = {-1e12, 1.0};
  EXPECT_TRUE(optimal({0.0, 2.0}, {0.5, 0.0}));
  EXPECT_FALSE(optimal({1e-16, 2.0}, {0.5, 0.0})) << "round-off in the penalised variable";
  EXPECT_FALSE(optimal({-1e-16, 2.0}, {0.5, 0.0})) << "the same, beyond its bound";
  problem.lower[0] = 1.0;
  problem.upper[1] = 1.0;
  EXPECT_TRUE(optimal({1.0, 1.0}, {0.0, 0.0}));
  EXPECT_FALSE(optimal({1.0, 0.0}, {0.0, 0.0})) << "a gain that is small beside the objective";
}

TEST(ExactSums, LoseNothingOfTermsThatCancel) {
  for (const int seed : seeds(200)) {
    Random random(seed);
    std::vector<std::pair<double, double>> products{{3.0, 0x1p-60}};
    for (int k = 0; k < 20; ++k) {
      const double a = std::ldexp(random.normal(), random.integer(-20, 20));
      const double b = std::ldexp(random.normal(), random.integer(-20, 20));
      products.insert(products.end(), {{a, b}, {b, -a}});
    }
    random.shuffle(std::span(products));
    ExactSum sum;
    for (const auto& [a, b] : products) sum.add_product(a, b);
    EXPECT_EQ(sum.result().value, 0x3p-60) << "seed " << seed;
    EXPECT_EQ(sum.result().error, 0.0) << "seed " << seed;
  }
}

TEST(LongFloats, KeepWhatDoublesLose) {
  for (const int seed : seeds(500)) {
    Random random(seed);
    const double a = std::ldexp(random.normal(), random.integer(-50, 50));
    const double b = std::ldexp(random.normal(), random.integer(-50, 50));
    EXPECT_EQ((LongFloat(a) + b).rounded(), a + b);
    EXPECT_EQ((LongFloat(a) + b - a).rounded(), b);
    EXPECT_EQ((LongFloat(a) * b - a * b).rounded(), std::fma(a, b, -(a * b)));
    EXPECT_EQ((a * LongFloat(b).inverse()).rounded(), a / b);
    EXPECT_EQ((a * LongFloat(b).inverse() * b - a).sign(), 0);
    EXPECT_EQ(LongFloat(a) < b, a < b);
  }
}

class ProofPasses : public OnEachInstructionSet {};
INSTANTIATE_TEST_SUITE_P(On, ProofPasses, ProofPasses::all(), ProofPasses::name);

TEST_P(ProofPasses, AgreeWithPlainLoops) {
  const ProofKernels& kernels = proof_kernels(GetParam());
  for (int size = 1; size < 40; ++size) {
    Random draws(size);
    Values values(size);
    Values duals(size);
    std::vector<int> weighted;
    double largest = 0.0;
    for (int i = 0; i < size; ++i) {
      values[i] = draws.normal();
      duals[i] = draws.chance(0.9) ? 0.0 : draws.chance(0.5) ? 1.0 : NAN;
      largest = std::max(largest, std::abs(values[i]));
      if (duals[i] != 0.0) weighted.push_back(i);
    }
    std::vector<int> listed(size);
    int* const middle = kernels.list_nonzeros(duals.data(), 0, size / 3, listed.data());
    listed.resize(kernels.list_nonzeros(duals.data(), size / 3, size, middle) - listed.data());
    EXPECT_EQ(listed, weighted);
    const double bound = vector_kernels().bound_magnitudes(values.data(), size);
    EXPECT_TRUE(bound >= largest && bound <= 1.000001 * largest);
    values[draws.integer(0, size - 1)] = size % 2 == 0 ? NAN : -kInfinity;
    EXPECT_TRUE(std::isnan(vector_kernels().bound_magnitudes(values.data(), size)));
  }
}

TEST_P(ProofPasses, MultiplyEachColumnOfAnyWidth) {
  const ProofKernels& kernels = proof_kernels(GetParam());
  for (int columns = 1; columns < 70; ++columns) {
    Random draws(columns);
    Values matrix(std::size_t{3} * columns);
    draws.fill_normal(matrix);
    const Values y = {2.0, NAN, -0.5};
    Values sums(padded(columns), NAN);
    Values errors = sums;
    Values terms = sums;
    kernels.multiply_transposed(matrix.data(), columns, std::vector{0, 2}, y.data(), 0.25,
                                {.values = sums, .errors = errors, .terms = terms});
    for (int j = 0; j < columns; ++j) {
      const double first = y[0] * matrix[j];
      const double last = y[2] * matrix[2 * columns + j];
      EXPECT_EQ(sums[j], first + last) << j << " of " << columns;
      EXPECT_EQ(terms[j], std::abs(first) + std::abs(last)) << j << " of " << columns;
      EXPECT_EQ(errors[j], 0.25 * terms[j]) << j << " of " << columns;
    }
  }
}

TEST_P(ProofPasses, SumTheRowsGapsAndMissNoRow) {
  constexpr double kError = 1e-13;
  const ProofKernels& kernels = proof_kernels(GetParam());
  for (int rows = 1; rows < 40; ++rows) {
    Random draws(rows);
    Problem problem;
    problem.sense = rows % 2 == 0 ? Sense::minimize : Sense::maximize;
    problem.matrix = Matrix::dense(rows, 1, Values(rows));
    const double sign = problem.sense == Sense::minimize ? 1.0 : -1.0;
    Values values(rows);
    Values duals(rows);
    double expected = 0.0;
    for (int i = 0; i < rows; ++i) {
      const int side = draws.integer(-1, 1);
      const double slack = draws.uniform(0.0, 1e-11);
      const double weight = side == 0 ? 0.0 : draws.uniform();
      values[i] = draws.uniform(0.01, 0.02);
      problem.row_lower.push_back(side < 0 ? values[i] - slack : -kInfinity);
      problem.row_upper.push_back(side > 0 ? values[i] + slack : kInfinity);
      duals[i] = -sign * side * weight;
      expected += weight * (slack + kError);
    }
    std::vector<int> doubtful(rows);
    const auto found = [&] {
      return kernels.row_gap(Scenario::of(problem), {values.data(), nullptr, nullptr, kError},
                             {1e-8, 1e-8, 0.0}, duals.data(), 1.0, doubtful.data());
    };
    EXPECT_NEAR(found().gap, expected, 1e-16) << rows;
    EXPECT_EQ(found().doubtful, 0) << rows;
    int i = 0;
    const auto refuses = [&](double& number, double spoilt) {
      const double kept = std::exchange(number, spoilt);
      const bool is_refused = found().doubtful == 1 && doubtful[0] == i;
      number = kept;
      return is_refused;
    };
    for (; i < rows; ++i) {
      EXPECT_TRUE(refuses(problem.row_lower[i], values[i] + 1e-9)) << i << " of " << rows;
      EXPECT_TRUE(refuses(problem.row_upper[i], values[i] - 1e-9)) << i << " of " << rows;
      EXPECT_TRUE(refuses(values[i], NAN) && refuses(values[i], kInfinity));
      EXPECT_TRUE(refuses(duals[i], NAN));
      EXPECT_TRUE(refuses(duals[i], duals[i] != 0.0 ? -duals[i] : 1.0)) << "there is no side";
    }
  }
}

// It keeps the rows' values and the duals' products from one proof to the next.
TEST(Checker, ThatHasSeenOtherScenariosJudgesAsANewOneDoes) {
  int proofs = 0;
  for (const int seed : seeds(30)) {
    Random random(seed);
    Problem problem;
    std::vector<Matrix::Entry> entries;
    constexpr int kSize = 40;
    for (int i = 0; i < kSize; ++i) {
      entries.push_back({i, i, random.uniform(4.0, 5.0)});
      entries.push_back({i, random.integer(0, kSize - 1), random.uniform()});
    }
    problem.matrix = Matrix::sparse(kSize, kSize, entries);
    problem.cost = problem.row_lower = Values(kSize, 1.0);
    problem.lower = Values(kSize, 0.0);
    complete_and_validate(problem);
    Arena arena;
    ProofChecker used(problem.matrix, Scenario::of(problem), arena, 1e-7);
    for (int round = 0; round < 20; ++round) {
      if (round % 7 == 6) {
        problem.matrix.values()[random.integer(0, kSize - 1)] *= 1.1;
        used.notice_matrix(100.0);
      }
      Problem other = problem;
      other.row_lower[random.integer(0, kSize - 1)] += 0.01;
      Result result = Solver(random.chance(0.8) ? other : problem).solve();
      if (random.chance(0.2)) result.x[random.integer(0, kSize - 1)] -= 0.01;
      if (random.chance(0.2)) result.duals[random.integer(0, kSize - 1)] += 0.01;
      used.set_scenario(Scenario::of(other));
      ProofChecker fresh(other.matrix, Scenario::of(other), arena, 1e-7);
      Values reduced(kSize);
      const Flaw flaw = used.find_flaw({result.x}, {result.duals}, reduced);
      ASSERT_EQ(flaw, fresh.find_flaw({result.x}, {result.duals}, reduced)) << "seed " << seed;
      proofs += flaw == Flaw::none ? 1 : 0;
    }
  }
  EXPECT_GT(proofs, 100);
  EXPECT_LT(proofs, 18 * std::ssize(seeds(30)));
}

// A spoilt proof may happen to hold, so the second checker judges each one.
TEST(SpoiltProofs, PassOnlyWhereTheSecondCheckerPassesThem) {
  int rejected = 0;
  for (const int seed : seeds(2000)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    Result result = Solver(problem, guided_by(Guide::edge)).solve();
    Values& part = result.status == Status::infeasible ? result.farkas
                   : random.chance(0.5)                ? result.x
                   : result.status == Status::optimal  ? result.duals
                                                       : result.ray;
    if (part.empty() || has_crossing_sides(problem)) continue;
    part[random.bits() % part.size()] += random.chance(0.5) ? 0.5 : -0.5;
    if (!result.x.empty()) result.objective = objective_at(problem, result.x);

    Arena arena;
    ProofChecker checker(problem.matrix, Scenario::of(problem), arena, 1e-7);
    const bool passes =
        result.status == Status::optimal
            ? checker.find_flaw({result.x}, {result.duals}, result.reduced_costs) == Flaw::none
        : result.status == Status::infeasible
            ? checker.find_clash({result.farkas}, Values(problem.cost.size())).is_proof
            : checker.proves_feasible({result.x}) && checker.is_improving_ray({result.ray});
    const ::testing::AssertionResult holds = is_proven(problem, result);
    EXPECT_TRUE(holds || !passes) << "seed " << seed << ": " << holds.message()
                                  << describe(problem);
    rejected += holds ? 0 : 1;
  }
  EXPECT_GT(rejected, 0);
}

}  // namespace
}  // namespace smm::test
