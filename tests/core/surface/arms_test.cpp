#include "core/surface/arms.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/support/random.hpp"
#include "oracles/geometry.hpp"

namespace smm::test {
namespace {

// Arms, and random changes of their walls, which are bounds and rows from a fixed stock.
class ChangingArms {
 public:
  ChangingArms(int n, bool sparse, Random& random)
      : n_(n), random_(random), arms_(n, sparse, arena_), normals_(padded(n) + 3 * n, zeros()) {
    for (int j = 0; j < n; ++j) {
      normals_[j][j] = 1.0;
      cost_[j] = random.normal();
    }
    for (std::vector<double>& row : std::span(normals_).subspan(padded(n))) {
      for (int j = 0; j < n; ++j)
        row[j] = !sparse || random.chance(3.0 / n) ? random.normal() : 0.0;
    }
    arms_.reset();
    arms_.add_to_objective(Objective::cost, cost_.data());
  }

  void change() {
    const int face = arms_.face_dimension();
    if (face < n_ && random_.chance(face == 0 ? 0.2 : 0.4)) {
      arms_.release(random_.integer(face, n_ - 1));
      return;
    }
    const int id = random_.chance(0.3) ? random_.integer(0, n_ - 1)
                                       : padded(n_) + random_.integer(0, 3 * n_ - 1);
    const std::span<const double> pivot_row =
        arms_.pivot_row(id, {std::span(normals_[id]).first(n_)});
    // Small pivots would only test the conditioning of the problem.
    constexpr double kLeastPivot = 0.2;
    if (face > 0) {
      if (std::sqrt(dot(pivot_row.first(face), pivot_row)) < kLeastPivot) return;
      EXPECT_TRUE(arms_.activate(id));
      return;
    }
    const int slot = random_.integer(0, n_ - 1);
    const double factor = -1.0 / std::sqrt(arms_.squared_lengths()[slot]);
    if (std::abs(pivot_row[slot] * factor) < kLeastPivot || arms_.wall_id(slot) == id) return;
    arms_.exchange(slot, id, arm(slot, factor).data(), factor);
  }

  void expect_pseudo_inverse() const {
    const int face = arms_.face_dimension();
    Vectors rows;
    // With an orthonormal basis of the face as further rows, each of those is its own column.
    for (int slot = 0; slot < n_; ++slot)
      rows.push_back(slot < face ? arm(slot) : normals_[arms_.wall_id(slot)]);
    const Vectors whole = pseudo_inverse(rows);
    const Vectors edges = pseudo_inverse({rows.begin() + face, rows.end()});
    std::vector<double> weights = zeros();
    std::vector<double> sum = zeros();
    for (int slot = 0; slot < n_; ++slot) {
      const std::vector<double>& expected = slot < face ? whole[slot] : edges[slot - face];
      const double squares = dot(expected, expected);
      const double tolerance = 1e-8 * (1.0 + squares);
      EXPECT_LT(distance(arm(slot), expected), tolerance) << "slot " << slot;
      EXPECT_NEAR(arms_.squared_lengths()[slot], squares, 100.0 * tolerance) << "slot " << slot;
      EXPECT_NEAR(arms_.slopes(Objective::cost)[slot], dot(expected, cost_), tolerance);
      weights[slot] = random_.normal();
      for (int j = 0; j < n_; ++j) sum[j] += 2.0 * weights[slot] * expected[j];
    }
    std::vector<double> written = zeros();
    arms_.write_sum(weights.data(), n_, 2.0, written.data());
    EXPECT_LT(distance(written, sum), 1e-8 * (1.0 + dot(sum, sum)));
  }

 private:
  std::vector<double> zeros() const { return std::vector<double>(padded(n_)); }

  std::vector<double> arm(int slot, double factor = 1.0) const {
    std::vector<double> out = zeros();
    if (slot >= arms_.face_dimension()) {
      arms_.write_arm(slot, factor, out.data());
    } else {
      std::vector<double> weights = zeros();
      weights[slot] = 1.0;
      arms_.write_sum(weights.data(), arms_.face_dimension(), factor, out.data());
    }
    return out;
  }

  int n_;
  Random& random_;
  Arena arena_;
  Arms arms_;
  Vectors normals_;  // By id.
  std::vector<double> cost_ = zeros();
};

TEST(Arms, StayThePseudoInverseThroughRandomUpdates) {
  for (const int n : {1, 2, 3, 7, 8, 9, 17, 33}) {
    for (const bool sparse : {false, true}) {
      Random random(n);
      ChangingArms arms(n, sparse, random);
      for (int round = 0; round < 20; ++round) {
        for (int k = 0; k <= n; ++k) arms.change();
        arms.expect_pseudo_inverse();
        ASSERT_FALSE(HasFailure()) << "n " << n << ", sparse " << sparse << ", round " << round;
      }
    }
  }
}

TEST(Arms, RefuseAWallThatIsParallelToTheFace) {
  Arena arena;
  Arms arms(2, false, arena);
  arms.reset();
  arms.release(0);
  const std::vector normal{0.0, 3.0};
  arms.pivot_row(padded(2), {normal});
  EXPECT_FALSE(arms.activate(padded(2)));
  EXPECT_EQ(arms.face_dimension(), 1);
}

}  // namespace
}  // namespace smm::test
