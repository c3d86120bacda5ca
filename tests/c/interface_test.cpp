// smm.h, through the shared library.
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <memory>
#include <thread>
#include <vector>

#include "smm/smm.h"

namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using Numbers = std::vector<double>;
using OwnedSolver = std::unique_ptr<smm_solver, decltype(&smm_destroy)>;

constexpr std::array kNeeds{1.0, 1.0, 1.0, 3.0, 1.0, 0.0};
constexpr std::array kProfits{3.0, 2.0};
constexpr std::array kSupplies{4.0, 7.0, 3.0};
constexpr std::array kZeros{0.0, 0.0};
constexpr smm_matrix kDense{3, 2, 0, nullptr, nullptr, kNeeds.data()};

// Its optimum is 11, at (3, 1).
smm_problem workshop(const smm_matrix& matrix = kDense) {
  return {matrix, {kProfits.data(), nullptr, kSupplies.data(), kZeros.data(), nullptr}, 1, 0.0};
}

OwnedSolver create(const smm_problem& problem, const smm_options* options = nullptr) {
  smm_solver* solver = nullptr;
  EXPECT_EQ(smm_create(&problem, options, &solver), SMM_OK) << smm_last_message();
  return {solver, smm_destroy};
}

smm_result solve(const OwnedSolver& solver) {
  smm_result result{};
  EXPECT_EQ(smm_solve(solver.get(), &result), SMM_OK) << smm_last_message();
  return result;
}

auto is_near(const Numbers& expected) { return Pointwise(DoubleNear(1e-9), expected); }

std::string failure_of(smm_code code) { return code == SMM_ERROR ? smm_last_message() : ""; }

TEST(CInterface, ReadsAMatrixInEachOfItsFourLayouts) {
  const Numbers dense_columns{1, 1, 1, 1, 3, 0};
  const std::vector row_starts{0, 2, 4, 5};
  const std::vector in_rows{1, 0, 1, 0, 0};
  const Numbers by_rows{1, 1, 3, 1, 1};
  const std::vector column_starts{0, 3, 5};
  const std::vector in_columns{0, 1, 2, 0, 1};
  for (const smm_matrix& matrix :
       {kDense, smm_matrix{3, 2, 1, nullptr, nullptr, dense_columns.data()},
        smm_matrix{3, 2, 0, row_starts.data(), in_rows.data(), by_rows.data()},
        smm_matrix{3, 2, 1, column_starts.data(), in_columns.data(), dense_columns.data()}}) {
    const OwnedSolver solver = create(workshop(matrix));
    const smm_result result = solve(solver);
    ASSERT_EQ(result.status, SMM_OPTIMAL);
    EXPECT_THAT(Numbers(result.x, result.x + 2), is_near({3, 1}));
    EXPECT_THAT(Numbers(result.duals, result.duals + 3), is_near({2, 0, 1}));
    EXPECT_EQ(result.farkas, nullptr);
  }
}

TEST(CInterface, EditsChangeOneSolverAndNotItsCopy) {
  const OwnedSolver solver = create(workshop());
  smm_solver* copied = nullptr;
  ASSERT_EQ(smm_copy(solver.get(), &copied), SMM_OK);
  const OwnedSolver copy(copied, smm_destroy);

  const int third = 2;
  const double two = 2.0;
  smm_changes changes{};
  changes.vectors.row_upper = &two;
  changes.rows = &third;
  changes.row_count = 1;
  ASSERT_EQ(smm_update(solver.get(), &changes), SMM_OK);
  EXPECT_NEAR(solve(solver).objective, 6 + 10.0 / 3, 1e-9);
  ASSERT_EQ(smm_remove_rows(solver.get(), &third, 1), SMM_OK);
  EXPECT_NEAR(solve(solver).objective, 12, 1e-9);
  const smm_matrix row{1, 2, 0, nullptr, nullptr, kNeeds.data()};
  ASSERT_EQ(smm_add_rows(solver.get(), &row, nullptr, &two), SMM_OK);
  EXPECT_NEAR(solve(solver).objective, 6, 1e-9);
  const smm_matrix column{3, 1, 0, nullptr, nullptr, kNeeds.data()};
  ASSERT_EQ(smm_add_columns(solver.get(), &column, &two, nullptr, nullptr), SMM_OK);
  const smm_result unbounded = solve(solver);
  EXPECT_STREQ(smm_status_name(unbounded.status), "unbounded");
  EXPECT_NE(unbounded.ray, nullptr);
  ASSERT_EQ(smm_remove_columns(solver.get(), &third, 1), SMM_OK);
  const Numbers heavier{2, 2, 2, 6, 2, 2};
  const smm_matrix matrix{3, 2, 0, nullptr, nullptr, heavier.data()};
  ASSERT_EQ(smm_replace_matrix(solver.get(), &matrix), SMM_OK);
  EXPECT_NEAR(solve(solver).objective, 3, 1e-9);
  EXPECT_NEAR(solve(copy).objective, 11, 1e-9);
}

TEST(CInterface, AResultOutlastsEdits) {
  const OwnedSolver solver = create(workshop());
  const smm_result result = solve(solver);
  for (int k = 0; k < 3; ++k) {
    const smm_matrix cut{1, 2, 0, nullptr, nullptr, result.x};
    ASSERT_EQ(smm_add_rows(solver.get(), &cut, nullptr, kProfits.data()), SMM_OK);
  }
  EXPECT_THAT(Numbers(result.x, result.x + 2), is_near({3, 1}));
  EXPECT_THAT(Numbers(result.duals, result.duals + 3), is_near({2, 0, 1}));
}

TEST(CInterface, SolvesScenariosWithTheirOwnIndices) {
  const std::vector rows{0, 2, 1};
  const Numbers sides{2, 4, -1};
  smm_scenarios scenarios{};
  scenarios.count = 3;
  scenarios.changes = {
      {nullptr, nullptr, sides.data(), nullptr, nullptr}, rows.data(), 1, nullptr, 0};
  scenarios.has_own_indices = 1;
  std::vector<smm_status> statuses(3);
  Numbers x(6);
  smm_answers answers{};
  answers.status = statuses.data();
  answers.x = x.data();
  const OwnedSolver solver = create(workshop());
  ASSERT_EQ(smm_solve_many(solver.get(), &scenarios, &answers), SMM_OK) << smm_last_message();
  EXPECT_THAT(statuses, ElementsAre(SMM_OPTIMAL, SMM_OPTIMAL, SMM_INFEASIBLE));
  EXPECT_THAT(Numbers(x.begin(), x.begin() + 4), is_near({2, 0, 4, 0}));
  EXPECT_TRUE(std::isnan(x[4]));
  EXPECT_NEAR(solve(solver).objective, 11, 1e-9);
}

TEST(CInterface, ASolverKeepsItsModelAndHeedsItsLimits) {
  smm_model* model = nullptr;
  ASSERT_EQ(smm_load_model(SMM_SOURCE_DIR "/model/shipped.safetensors", &model), SMM_OK);
  smm_options options = smm_default_options();
  options.model = model;
  options.method = "surface";
  smm_solver* read = nullptr;
  ASSERT_EQ(smm_read(SMM_SOURCE_DIR "/examples/diet.lp", &options, &read), SMM_OK);
  const OwnedSolver solver(read, smm_destroy);
  smm_destroy_model(model);
  ASSERT_EQ(smm_set_limits(read, -1, 0), SMM_OK);
  EXPECT_EQ(solve(solver).status, SMM_STEP_LIMIT);
  ASSERT_EQ(smm_set_limits(read, -1, -1), SMM_OK);
  EXPECT_EQ(solve(solver).status, SMM_OPTIMAL);
}

TEST(CInterface, AFailedCallSaysWhyAndChangesNothing) {
  const OwnedSolver solver = create(workshop());
  smm_solver* other = solver.get();
  EXPECT_THAT(failure_of(smm_read("absent.mps", nullptr, &other)), HasSubstr("absent.mps"));
  EXPECT_EQ(other, nullptr);
  EXPECT_THAT(failure_of(smm_create(nullptr, nullptr, &other)), HasSubstr("the problem"));
  EXPECT_THAT(failure_of(smm_solve(solver.get(), nullptr)), HasSubstr("the result"));

  const std::vector starts{0, 1, 1, 1};
  const int beyond = 7;
  const smm_problem wrong = workshop({3, 2, 0, starts.data(), &beyond, kNeeds.data()});
  EXPECT_THAT(failure_of(smm_create(&wrong, nullptr, &other)), HasSubstr("7"));
  EXPECT_THAT(failure_of(smm_remove_rows(solver.get(), &beyond, 1)), HasSubstr("7"));
  const Numbers no_number{1, NAN, 1};
  const smm_changes changes{
      {kZeros.data(), nullptr, no_number.data(), nullptr, nullptr}, nullptr, 0, nullptr, 0};
  EXPECT_NE(failure_of(smm_update(solver.get(), &changes)), "");
  EXPECT_NEAR(solve(solver).objective, 11, 1e-9);
  std::thread([] { EXPECT_STREQ(smm_last_message(), ""); }).join();
}

}  // namespace
