// The manual's C++ examples compile and run as they are written.
#include <gtest/gtest.h>

#include <filesystem>
#include <smm/eigen.hpp>
#include <smm/smm.hpp>
#include <vector>

#include "core/io/atomic_file.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

class Manual : public ::testing::Test {
 protected:
  Manual() {
    write_file(folder / "plan.mps",
               "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\n x + 3 y <= 7\nEnd\n");
    std::filesystem::current_path(folder.path());
  }
  ~Manual() override { std::filesystem::current_path(before); }

  const std::filesystem::path before = std::filesystem::current_path();
  const ScratchFolder folder;
  const std::vector<double> new_prices{1.0, 2.0};
};

TEST_F(Manual, TheReadmeSolvesAgain) {
#include "README_1.inc"
  EXPECT_DOUBLE_EQ(result.objective, 5.5);
}

TEST_F(Manual, TheLibraryPageUpdatesAndCopies) {
  std::vector<double> used;
  const auto use = [&](const auto& x, const auto& /*duals*/) { used = x; };
#include "library_1.inc"
#include "library_3.inc"
  EXPECT_EQ(used, (std::vector{4.0, 0.0}));
  EXPECT_EQ(other.activities(), (std::vector{4.0, 9.0}));
}

TEST_F(Manual, TheLibraryPageSolvesMany) {
  Solver solver(read_problem("plan.mps"));
  std::vector<double> used;
  const auto use = [&](auto x, auto /*duals*/) { used.assign(x.begin(), x.end()); };
#include "library_4.inc"
  EXPECT_EQ(used, (std::vector{2.0, 0.0}));
}

TEST_F(Manual, TheLibraryPageTakesEigen) {
  Solver solver(read_problem("plan.mps"));
  Problem problem;
  const Eigen::MatrixXd A{{1.0, 1.0}, {1.0, 3.0}};  // NOLINT: the manual's name.
  const Eigen::VectorXd b{{5.0, 7.0}};
#include "library_2.inc"
  EXPECT_EQ(problem.matrix.rows(), 2);
  EXPECT_EQ(slack, (Eigen::VectorXd{{0.0, 2.0}}));
}

}  // namespace
}  // namespace smm::test
