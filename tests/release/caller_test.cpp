// A program written against the headers of release 5048c4d. See README.md.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>
#include <smm/error.hpp>
#include <smm/matrix.hpp>
#include <smm/model.hpp>
#include <smm/problem.hpp>
#include <smm/smm.hpp>
#include <smm/solver.hpp>
#include <thread>
#include <type_traits>

namespace {

using smm::kInfinity;
using Vector = std::vector<double>;
using Names = std::vector<std::string>;

constexpr double kClose = 1e-7;
constexpr std::array kGuides{smm::Guide::network, smm::Guide::exact, smm::Guide::edge};

static_assert(std::is_base_of_v<std::runtime_error, smm::Error>);
static_assert(std::is_nothrow_move_constructible_v<smm::Solver>);
static_assert(std::is_nothrow_move_assignable_v<smm::Solver>);
static_assert(std::is_copy_assignable_v<smm::Result> && std::is_copy_assignable_v<smm::Options>);
static_assert(kInfinity == std::numeric_limits<double>::infinity());

std::string stored(const std::string& name) {
  return SMM_SOURCE_DIR "/tests/release/files/" + name;
}

testing::AssertionResult near(const Vector& found, const Vector& wanted) {
  const auto is_close = [](double a, double b) { return a == b || std::abs(a - b) <= kClose; };
  if (std::ranges::equal(found, wanted, is_close)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << testing::PrintToString(found);
}

// As plan.lp: the optimum is 16 at (3, 1).
smm::Problem plan() {
  return {.sense = smm::Sense::maximize,
          .cost = {3, 2},
          .offset = 5,
          .matrix = smm::Matrix::dense(2, 2, {1, 1, 1, 3}),
          .row_lower = {},
          .row_upper = {4, 7},
          .lower = {0, 0},
          .upper = {3, 1e30},
          .name = "plan",
          .row_names = {"wood", "labour"},
          .column_names = {"tables", "chairs"}};
}

void expect_plans_optimum(const smm::Result& result) {
  EXPECT_EQ(result.status, smm::Status::optimal);
  EXPECT_NEAR(result.objective, 16, kClose);
  EXPECT_TRUE(near(result.x, {3, 1}));
  EXPECT_TRUE(near(result.duals, {2, 0}));
  EXPECT_TRUE(near(result.reduced_costs, {1, 0}));
  EXPECT_TRUE(result.farkas.empty() && result.ray.empty());
}

// Dense, and too large to be solved without a walk. The cost is minus the sum of the first n rows,
// which all pass through (1, ..., 1); the others leave that point and the origin inside.
smm::Problem tangle(int n) {
  std::mt19937 random(1);
  smm::Problem problem;
  problem.cost.assign(n, 0.0);
  Vector values;
  for (int i = 0; i < 4 * n; ++i) {
    Vector row(n);
    for (double& value : row) value = static_cast<double>(random() % 2001) / 1000 - 1;
    const double sum = std::accumulate(row.begin(), row.end(), 0.0);
    for (int j = 0; j < n; ++j) {
      values.push_back(sum < 0 ? -row[j] : row[j]);
      if (i < n) problem.cost[j] -= values.back();
    }
    problem.row_upper.push_back(std::abs(sum) + (i < n ? 0 : 1));
  }
  problem.matrix = smm::Matrix::dense(4 * n, n, std::move(values));
  return problem;
}

void expect_tangles_optimum(const smm::Result& result, int n) {
  EXPECT_EQ(result.status, smm::Status::optimal);
  EXPECT_TRUE(near(result.x, Vector(n, 1.0)));
}

smm::Options guided_by(smm::Guide guide) {
  smm::Options options;
  options.guide = guide;
  return options;
}

TEST(Release, Matrices) {
  EXPECT_EQ(smm::Matrix().rows() + smm::Matrix().columns(), 0);
  smm::Matrix dense = smm::Matrix::dense(2, 3, {1, 2, 3, 4, 5, 6});
  dense.values()[4] = 9;
  const smm::Matrix::Row row = dense.row(1);
  EXPECT_TRUE(dense.is_dense() && dense.rows() == 2 && dense.columns() == 3);
  EXPECT_EQ(Vector(row.values.begin(), row.values.end()), (Vector{4, 9, 6}));
  EXPECT_TRUE(row.columns == nullptr && row.column(2) == 2);

  const std::vector<smm::Matrix::Entry> entries{
      {1, 2, 4}, {.row = 0, .column = 1, .value = 0}, {1, 0, 3}, {1, 2, 1}};
  const smm::Matrix sparse = smm::Matrix::sparse(2, 3, entries);
  EXPECT_FALSE(sparse.is_dense());
  EXPECT_EQ(Vector(sparse.values().begin(), sparse.values().end()), (Vector{0, 3, 5}));
  EXPECT_TRUE(sparse.row(1).columns[1] == 2 && sparse.row(0).column(0) == 1);

  EXPECT_THROW(smm::Matrix::dense(2, 2, {1}), smm::Error);
  EXPECT_THROW(smm::Matrix::sparse(1, 3, entries), smm::Error);
}

TEST(Release, ReadingProblems) {
  for (const char* file : {"plan.lp", "plan.mps"}) {
    const smm::Problem problem = smm::read_problem(stored(file));
    EXPECT_EQ(problem.sense, smm::Sense::maximize);
    EXPECT_EQ(problem.offset, 5);
    EXPECT_EQ(problem.row_lower, Vector(2, -kInfinity));
    EXPECT_EQ(problem.upper, (Vector{3, kInfinity}));
    EXPECT_EQ(problem.row_names, (Names{"wood", "labour"}));
    EXPECT_EQ(problem.column_names, (Names{"tables", "chairs"}));
    expect_plans_optimum(smm::Solver(problem).solve());
  }
  EXPECT_EQ(smm::read_problem(stored("plan.mps")).name, "plan");
  EXPECT_THROW(smm::read_problem(stored("absent.lp")), smm::Error);
  EXPECT_THROW(smm::read_problem(stored("integer.lp")), smm::Error);

  std::string warnings;
  const smm::ReadOptions options{.relax = true,
                                 .on_warning = [&](const std::string& text) { warnings += text; }};
  EXPECT_NEAR(smm::Solver(smm::read_problem(stored("integer.lp"), options)).solve().objective, 1.5,
              kClose);
  EXPECT_NE(warnings.find("integer.lp:8: "), std::string::npos) << warnings;
}

TEST(Release, NamesAndDefaults) {
  using enum smm::Status;
  std::string names;
  for (const smm::Status status :
       {optimal, infeasible, unbounded, stalled, inaccurate, time_limit, step_limit, interrupted}) {
    names.append(smm::to_string(status)).append(" ");
  }
  for (const smm::Guide guide : kGuides) names.append(smm::to_string(guide)).append(" ");
  EXPECT_EQ(names,
            "optimal infeasible unbounded stalled inaccurate time_limit step_limit interrupted "
            "network exact edge ");

  const smm::Options options;
  EXPECT_EQ(options.guide, smm::Guide::network);
  EXPECT_TRUE(options.fallback && options.snap && options.threads == 1);
  EXPECT_TRUE(options.time_limit == kInfinity && !options.step_limit && !options.on_step);
  EXPECT_EQ(smm::Problem().sense, smm::Sense::minimize);
}

TEST(Release, TheThreeVerdicts) {
  for (const smm::Guide guide : kGuides) {
    smm::Solver solver(plan(), guided_by(guide));
    const smm::Result& result = solver.solve();
    expect_plans_optimum(result);
    const smm::Steps steps = result.steps;
    EXPECT_TRUE(steps.feasibility <= steps.total && steps.fallback <= steps.total);
    EXPECT_GT(result.seconds, 0);

    // tables + chairs <= 4 and tables + 3 chairs >= 13, with both from 0.
    solver.update({.row_lower = Vector{-kInfinity, 13}, .row_upper = Vector{4, kInfinity}});
    solver.solve();
    ASSERT_EQ(result.status, smm::Status::infeasible);
    ASSERT_EQ(result.farkas.size(), 2U);
    const double wood = result.farkas[0];
    const double labour = result.farkas[1];
    EXPECT_TRUE(wood < 0 && labour > 0 && wood + 3 * labour <= kClose * labour);
    EXPECT_GT(4 * wood + 13 * labour, 0);
    EXPECT_TRUE(result.x.empty() && result.duals.empty() && std::isnan(result.objective));

    solver.update({.row_upper = Vector(2, kInfinity)});
    solver.solve();
    ASSERT_EQ(result.status, smm::Status::unbounded);
    ASSERT_TRUE(result.x.size() == 2 && result.ray.size() == 2);
    EXPECT_GE(result.x[0] + 3 * result.x[1], 13 - 1e-6);
    EXPECT_TRUE(result.ray[0] == 0 && result.ray[1] > 0);
  }
}

TEST(Release, Updates) {
  smm::Solver first(plan());
  smm::Solver solver(std::move(first));
  EXPECT_EQ(solver.problem().row_lower, Vector(2, -kInfinity));
  solver.solve();
  solver.update_cost(std::array{1.0, 2.0});
  EXPECT_TRUE(near(solver.solve().x, {2.5, 1.5}));
  solver.update_row(1, Vector{1, 4});
  EXPECT_TRUE(near(solver.solve().x, {3, 1}));

  const Vector cost{1, 1}, row_lower{0, 0}, row_upper{6, 9}, lower{1, 1}, upper{9, 9};
  const Vector matrix{2, 1, 1, 2};
  solver.update(smm::Update{cost, row_lower, row_upper, lower, upper, matrix});
  EXPECT_TRUE(near(solver.solve().x, {1, 4}));
  EXPECT_EQ(solver.problem().row_upper, row_upper);
  EXPECT_EQ(solver.problem().matrix.values()[0], 2);

  EXPECT_THROW(solver.update({.cost = Vector{5, 1}, .lower = Vector{0}}), smm::Error);
  EXPECT_THROW(solver.update({.upper = Vector{1, NAN}, .matrix = matrix}), smm::Error);
  EXPECT_THROW(solver.update_row(2, cost), smm::Error);
  EXPECT_THROW(solver.start_from(Vector{1}), smm::Error);
  EXPECT_NEAR(solver.solve().objective, 10, kClose);

  solver = smm::Solver(plan());
  expect_plans_optimum(solver.solve());
}

TEST(Release, AStoredZeroCanBeFilled) {
  smm::Problem problem = plan();
  const smm::Matrix::Entry entries[] = {{0, 0, 1}, {0, 1, 0}, {1, 0, 1}, {1, 1, 3}};
  problem.matrix = smm::Matrix::sparse(2, 2, entries);
  smm::Solver solver(problem);
  EXPECT_TRUE(near(solver.solve().x, {3, 4.0 / 3}));
  solver.update_row(0, Vector{1, 1});
  expect_plans_optimum(solver.solve());

  problem.cost.push_back(1);
  EXPECT_THROW(smm::Solver{problem}, smm::Error);
}

TEST(Release, ASolveGoesOnAfterALimit) {
  smm::Options options = guided_by(smm::Guide::edge);
  options.step_limit = 2;
  smm::Solver solver(tangle(30), options);
  const smm::Result& result = solver.solve();
  EXPECT_EQ(result.status, smm::Status::step_limit);
  EXPECT_LE(result.steps.total, 2);
  solver.set_limits(0.0, std::nullopt);
  EXPECT_EQ(solver.solve().status, smm::Status::time_limit);
  solver.set_limits(kInfinity, 5);
  for (int call = 0; call < 1000 && result.status != smm::Status::optimal; ++call) solver.solve();
  expect_tangles_optimum(result, 30);
}

TEST(Release, TheCallbackSeesTheStartAndEachStep) {
  const smm::Problem problem = tangle(30);
  std::vector<Vector> points;
  bool go_on = true;
  smm::Options options = guided_by(smm::Guide::edge);
  options.on_step = [&](const smm::Progress& at) {
    EXPECT_EQ(at.steps.total, std::ssize(points));
    EXPECT_NEAR(at.objective,
                std::inner_product(at.x.begin(), at.x.end(), problem.cost.begin(), 0.0), 1e-5);
    if (points.empty()) {
      EXPECT_TRUE(at.feasible && at.active == 0);
    }
    points.emplace_back(at.x.begin(), at.x.end());
    return go_on;
  };
  smm::Solver solver(problem, options);
  const Vector inside(30, 0.5);
  solver.start_from(inside);
  const smm::Result& result = solver.solve();
  expect_tangles_optimum(result, 30);
  ASSERT_EQ(std::ssize(points), result.steps.total + 1);
  EXPECT_TRUE(near(points.front(), inside));

  points.clear();
  go_on = false;
  solver.start_from(inside);
  EXPECT_EQ(solver.solve().status, smm::Status::interrupted);
  EXPECT_TRUE(near(result.x, inside));
}

TEST(Release, AStartNeedNotBeFeasible) {
  smm::Solver solver(plan());
  solver.start_from(Vector{-7, 50});
  expect_plans_optimum(solver.solve());
}

TEST(Release, StoredModelsSteer) {
  for (const std::string name : {"shipped", "face", "cruciform", "hypercubic"}) {
    for (const bool snap : {true, false}) {
      const smm::Options options{.guide = smm::Guide::network,
                                 .model = smm::Model::load(stored(name + ".safetensors")),
                                 .fallback = true,
                                 .snap = snap,
                                 .time_limit = 600,
                                 .step_limit = std::int64_t{100000},
                                 .threads = 2,
                                 .on_step = nullptr};
      expect_tangles_optimum(smm::Solver(tangle(3), options).solve(), 3);
    }
  }
  EXPECT_THROW(smm::Model::load(stored("plan.lp")), smm::Error);
}

TEST(Release, WithoutFallbackNoStepIsTheExactRules) {
  smm::Options options;
  options.model = smm::Model();
  options.fallback = false;
  const smm::Result result = smm::Solver(tangle(30), options).solve();
  EXPECT_TRUE(result.status == smm::Status::optimal || result.status == smm::Status::stalled);
  EXPECT_EQ(result.steps.fallback, 0);
}

TEST(Release, ThreadsShareAModel) {
  smm::Options options;
  options.model = smm::Model::load(stored("face.safetensors"));
  const auto work = [&] { expect_tangles_optimum(smm::Solver(tangle(20), options).solve(), 20); };
  const std::jthread one(work), other(work);
}

}  // namespace
