#include "core/lp/shortlist.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "core/lp/row_product.hpp"
#include "core/support/random.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// The longest lists have rows for whose copies there is no room.
TEST(Shortlist, FindsItsViolatedRowsAlsoAfterTheProblemHasChanged) {
  constexpr int kRows = 3000;
  for (const int seed : seeds(12)) {
    Random random(seed);
    const int n = random.integer(1, 12);
    Problem problem;
    problem.matrix = Matrix::dense(kRows, n, std::vector<double>(std::size_t{kRows} * n, 1.0));
    problem.row_lower.assign(kRows, -kInfinity);
    problem.row_upper.assign(kRows, kInfinity);
    if (seed % 4 == 0) problem = in_other_storage(problem);
    Arena arena;
    RowScan scan(problem.matrix, Scenario::of(problem), 10.0, 1, arena);
    Shortlist shortlist(scan, arena);
    std::vector<int> rows;
    for (int i = 0; i < kRows; ++i) {
      if (random.chance(0.03 * (seed % 12))) rows.push_back(i);
    }
    shortlist.take(rows);

    const bool keeps_matrix = seed % 5 == 2;
    if (!keeps_matrix) random.fill_normal(problem.matrix.values());
    for (int i = 0; i < kRows; i += 2) problem.row_lower[i] = -random.uniform();
    for (int i = 0; i < kRows; i += 3) problem.row_upper[i] = random.uniform();
    keeps_matrix ? scan.notice_sides() : scan.notice_matrix(10.0);
    std::vector<double> x(n);
    random.fill_normal(x);
    std::erase_if(rows, [&](int i) {
      const double value = product(problem.matrix.row(i), x);
      return problem.row_lower[i] <= value && value <= problem.row_upper[i];
    });
    std::vector<int> found(kRows);
    found.resize(shortlist.violated_by(x, found).size());
    EXPECT_EQ(found, rows) << "seed " << seed;
  }
}

}  // namespace
}  // namespace smm::test
