// Starts from predicted bases, with a model that is written down and so needs no training.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/simplex/basis_move.hpp"
#include "core/simplex/basis_trial.hpp"
#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/simplex/vertex.hpp"
#include "generator/random_problems.hpp"
#include "infer/solver_set_up.hpp"
#include "model/family_forward.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

constexpr int kScenarios = 8;

Options options_with(const FamilyModel& family) {
  Network network = shipped_network();
  set_family(network, family);
  Options options;
  options.model = make_model(network);
  return options;
}

// The last row is empty, and its lower side tells the scenario: it is k - kScenarios.
struct Scenarios {
  explicit Scenarios(int seed) {
    Random random(seed);
    Problem first = seed % 2 == 0 ? dense_problem(14, 150, random) : sparse_problem(40, 60, random);
    Solver grown(first);
    grown.add_rows(Matrix::sparse(1, first.matrix.columns(), {}), {}, {});
    for (int k = 0; k < kScenarios; ++k) {
      Problem& problem = problems.emplace_back(grown.problem());
      for (std::size_t i = 0; i < problem.row_lower.size(); ++i) {
        if (problem.row_lower[i] < problem.row_upper[i])
          problem.row_upper[i] += 0.1 * random.uniform() * std::abs(problem.row_upper[i]);
      }
      for (double& cost : problem.cost) cost *= seed % 3 == 0 ? random.uniform(0.8, 1.2) : 1.0;
      problem.row_lower.back() = k - kScenarios;
      optima.push_back(Solver(problem).solve());
    }
  }

  // The greatest k z - k^2 / 2 is that of the nearest k.
  Options options() const {
    const Matrix& matrix = problems[0].matrix;
    FamilyModel family;
    family.shape = {matrix.rows(), matrix.columns()};
    for (int w = 0; w < matrix.rows() + matrix.columns(); ++w) {
      family.sides.push_back(0);
      family.walls.push_back(w);
    }
    family.entries = {matrix.columns() + matrix.rows() - 1};
    family.means = {-kScenarios};
    family.scales = {1.0F};
    family.layers = {{1, 1, {1.0F}, {0.0F}}, {1, kScenarios, {}, {}}};
    for (int k = 0; k < kScenarios; ++k) {
      family.layers[1].weights.push_back(static_cast<float>(k));
      family.layers[1].biases.push_back(-0.5F * static_cast<float>(k * k));
      for (const auto* sides : {&optima[k].basis.columns, &optima[k].basis.rows})
        family.bases.insert(family.bases.end(), sides->begin(), sides->end());
    }
    return options_with(family);
  }

  std::vector<Problem> problems;
  std::vector<Result> optima;
};

Solver learned_solver(const Scenarios& scenarios, int seed) {
  const auto factorisation = seed % 4 < 2 ? Factorisation::dense : Factorisation::sparse;
  return make_solver(scenarios.problems[0], scenarios.options(), {.factorisation = factorisation});
}

void update_to(const Problem& problem, Solver& solver) {
  if (problem.cost != solver.problem().cost) solver.update_cost(problem.cost);
  solver.update({.row_lower = problem.row_lower, .row_upper = problem.row_upper});
}

void expect_trials(const Scenarios& scenarios, Tableau& tableau, Arena& arena) {
  Budget budget;
  const Basis& first = scenarios.optima[0].basis;
  tableau.load(LpView::of(scenarios.problems[0]), Changes::all());
  tableau.start_from(first.columns, first.rows);
  tableau.factorise(budget);
  BasisTrial trial(tableau, scenarios.problems[0].matrix, arena);
  for (int k = 0; k < kScenarios; ++k) {
    const Problem& problem = scenarios.problems[k];
    tableau.load(LpView::of(problem), {.sides = true, .cost = true});
    trial.forget_costs();
    for (const Result& other : scenarios.optima) {
      std::vector<int> active;
      for (int i = 0; i < problem.matrix.rows(); ++i) {
        if (other.basis.rows[i] != 0) active.push_back(i);
      }
      tableau.watch_rows(active);
      if (!trial.is_optimal({other.basis.columns, other.basis.rows}, true)) {
        EXPECT_NE(other.basis, scenarios.optima[k].basis);
        continue;
      }
      if (!tableau.holds_all_rows() && other.basis != scenarios.optima[k].basis) continue;
      Result result = scenarios.optima[k];
      trial.write_point(result.x);
      std::ranges::fill(result.duals, 0.0);
      trial.write_duals(result.duals);
      EXPECT_TRUE(is_proven(problem, result)) << "scenario " << k;
    }
  }
}

TEST(BasisTrial, GivesTheOptimumOfEachOptimalBasisAndOfNoOther) {
  for (const int seed : seeds(12)) {
    SCOPED_TRACE(seed);
    const Scenarios scenarios(seed);
    const Problem& problem = scenarios.problems[0];
    Arena arena;
    RowScan scan(problem.matrix, Scenario::of(problem), 1.0, 1, arena);
    expect_trials(scenarios, arena.make<DenseTableau>(problem.matrix, scan, arena), arena);
    expect_trials(scenarios, arena.make<SparseTableau>(problem.matrix, arena), arena);
  }
}

TEST(LearnedStart, NeedsNoStepWhereItIsRightAndLeavesABasisToGoOnFrom) {
  for (const int seed : seeds(24)) {
    const Scenarios scenarios(seed);
    Solver solver = learned_solver(scenarios, seed);
    Random random(seed);
    for (int round = 0; round < 40; ++round) {
      const int k = random.integer(0, kScenarios - 1);
      update_to(scenarios.problems[k], solver);
      for (const Start start : {Start::network, Start::previous}) {
        if (start == Start::previous && random.chance(0.8)) continue;
        solver.set_start(start);
        const Result& result = solver.solve();
        ASSERT_TRUE(is_right(scenarios.problems[k], result,
                             {Status::optimal, scenarios.optima[k].objective}))
            << "seed " << seed;
        EXPECT_EQ(result.steps.total, 0) << "seed " << seed;
        EXPECT_EQ(result.basis, scenarios.optima[k].basis) << "seed " << seed;
      }
    }
  }
}

TEST(LearnedStart, ThatHasBeenRightForLongIsNotTakenOnTrust) {
  for (const int seed : seeds(24)) {
    const Scenarios scenarios(seed);
    Solver solver = learned_solver(scenarios, seed);
    Random random(seed);
    for (int round = 1; round <= 48; ++round) {
      Problem problem = scenarios.problems[random.integer(0, kScenarios - 1)];
      const int surprise = round % 8 == 0 ? round / 8 % 3 : -1;
      if (surprise == 0) problem.cost[random.integer(0, 13)] *= -3.0;
      if (surprise == 1) problem.row_upper[random.integer(20, 59)] = -0.5;
      if (surprise == 2) problem.matrix.values()[random.integer(0, 99)] *= 2.0;
      update_to(problem, solver);
      if (!std::ranges::equal(problem.matrix.values(), solver.problem().matrix.values()))
        solver.update({.matrix = problem.matrix.values()});
      solver.set_start(Start::network);
      ASSERT_TRUE(is_proven(problem, solver.solve())) << "seed " << seed << ", round " << round;
    }
  }
}

// Scores that take no notice of the data. They give the optimal basis with the logits `clarity` and
// -`clarity`, but barely the wrong side for so many active walls, and as many inactive ones.
FamilyModel scores_for(const Basis& optimum, float clarity, int mistakes, Random& random) {
  FamilyModel family;
  family.shape = {static_cast<int>(optimum.rows.size()), static_cast<int>(optimum.columns.size())};
  family.sides = optimum.columns;
  family.sides.insert(family.sides.end(), optimum.rows.begin(), optimum.rows.end());
  family.walls.resize(family.sides.size());
  std::iota(family.walls.begin(), family.walls.end(), 0);
  family.entries = {0};
  family.means = family.own_gains = {0.0F};
  family.scales = {1.0F};
  const std::vector<float> zeros(family.walls.size());
  family.layers = {{1, 1, {0.0F}, {0.0F}}, {1, static_cast<int>(zeros.size()), zeros, zeros}};
  family.thresholds.assign(2 * zeros.size(), clarity);
  std::vector<int> order = family.walls;
  random.shuffle(std::span(order));
  int left[] = {mistakes, mistakes};
  for (const std::size_t w : order) {
    const bool is_active = family.sides[w] != 0;
    float& threshold = family.thresholds[2 * w + (family.sides[w] < 0 ? 0 : 1)];
    if (is_active) threshold = -clarity;
    if (left[is_active ? 1 : 0]-- > 0) threshold = is_active ? 0.25F : -0.25F;
  }
  return family;
}

// Of the second solve, which has a factorisation to move from. The first is of another problem.
std::int64_t steps_from(const FamilyModel& family, const Problem& problem, int seed) {
  Problem other = problem;
  other.cost[seed % other.cost.size()] *= -1.0;
  const auto factorisation = seed % 2 == 0 ? Factorisation::dense : Factorisation::sparse;
  Solver solver = make_solver(other, options_with(family), {.factorisation = factorisation});
  solver.solve();
  solver.update_cost(problem.cost);
  solver.set_start(Start::network);
  const Result& result = solver.solve();
  EXPECT_TRUE(result.status == Status::optimal && is_proven(problem, result)) << "seed " << seed;
  return result.steps.total;
}

TEST(LearnedStart, WithScoresCostsStepsOnlyWhereItIsWrong) {
  for (const int seed : seeds(60)) {
    Random random(seed);
    const Problem problem = dense_problem(60, 30, random);
    const Basis optimum = Solver(problem).solve().basis;
    const auto steps = [&](float clarity, int mistakes) {
      return steps_from(scores_for(optimum, clarity, mistakes, random), problem, seed);
    };
    EXPECT_EQ(steps(20.0F, 0), 0) << "seed " << seed;
    for (const float clarity : {2.0F, 20.0F}) EXPECT_GT(steps(clarity, 2), 0) << "seed " << seed;
  }
}

TEST(BasisMove, TakesASmallPivotOnlyWhereBothWallsAreSure) {
  Problem problem;
  problem.cost = {1.0, 1.0};
  problem.matrix = Matrix::dense(2, 2, {1e-3, 1.0, 1.0, 1.0});
  problem.row_lower = problem.lower = {0.0, 0.0};
  complete_and_validate(problem);
  const auto exchanges = [&](const std::vector<char>& is_sure) {
    Budget budget;
    Arena arena;
    RowScan scan(problem.matrix, Scenario::of(problem), 1.0, 1, arena);
    DenseTableau tableau(problem.matrix, scan, arena);
    tableau.load(LpView::of(problem), Changes::all());
    tableau.crash();
    tableau.factorise(budget);
    const Basis wanted{{0, -1}, {-1, 0}};
    return BasisMove(tableau, arena)
        .run({wanted.columns, wanted.rows}, std::vector{0}, is_sure, budget);
  };
  EXPECT_EQ(exchanges({}), 1);
  EXPECT_EQ(exchanges({1, 0, 1, 0}), 1);
  EXPECT_EQ(exchanges({0, 1, 1, 1}), 0);
  EXPECT_EQ(exchanges({1, 1, 0, 1}), 0);
}

TEST(LearnedStart, KeepsTheSidesOfRowsAndOfColumnsThatItIsSureOf) {
  // Each of the three active walls would gain by going from its lower side to its upper one.
  Problem problem;
  problem.cost = {-1.0, -1.0, -1.0};
  problem.matrix = Matrix::dense(1, 3, {0.0, 0.0, 1.0});
  problem.row_lower = {0.0};
  problem.row_upper = {1.0};
  problem.lower = {0.0, 0.0, -2.0};
  problem.upper = {1.0, 1.0, 2.0};
  Budget budget;
  Arena arena;
  SparseTableau tableau(problem.matrix, arena);
  tableau.load(LpView::of(problem), Changes::all());
  tableau.start_from(std::vector<std::int8_t>{-1, -1, 0}, std::vector<std::int8_t>{-1});
  Vertex vertex(tableau, arena);
  vertex.notice(Changes::all());
  vertex.restore();
  vertex.refresh(budget, false);
  ASSERT_EQ(vertex.count_wrong_signs().all, 3);
  vertex.keep_sides(std::vector<char>{1, 0, 0, 0});
  vertex.mend_signs(true);
  EXPECT_EQ(vertex.count_wrong_signs().all, 0);
  EXPECT_TRUE(std::ranges::equal(tableau.variables().side.first(4),
                                 std::vector{Side::lower, Side::upper, Side::basic, Side::lower}));
}

TEST(LearnedStart, WithCautionDropsAnUnclearRowTogetherWithAnUnclearColumn) {
  Random random(1);
  FamilyModel family = scores_for({{0, 0, 1}, {1, 1, 0}}, 3.0F, 0, random);
  family.thresholds[3] = 0.25F;   // The upper side of the second column,
  family.thresholds[9] = -0.25F;  // and that of the second row.
  const auto predicted = [](const FamilyModel& model) {
    const PackedFamily packed(model);
    Arena arena;
    const std::span<const std::int8_t> sides = FamilyForward(packed, arena).run(std::vector{0.0F});
    return std::vector<int>(sides.begin(), sides.end());
  };
  EXPECT_EQ(predicted(family), (std::vector{0, 0, 1, 1, 1, 0}));
  EXPECT_EQ(predicted(with_caution(family, 0.5F)), (std::vector{0, 1, 1, 1, 0, 0}));
}

}  // namespace
}  // namespace smm::test
