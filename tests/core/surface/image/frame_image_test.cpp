#include "core/surface/image/frame_image.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "core/support/random.hpp"
#include "core/surface/image/bias.hpp"
#include "core/surface/image/field_points.hpp"
#include "core/surface/snap.hpp"
#include "oracles/frames.hpp"

namespace smm::test {
namespace {

using Vector = std::vector<double>;

void expect_near(std::span<const double> got, const Vector& wanted, double within = 1e-12) {
  ASSERT_GE(got.size(), wanted.size());
  for (std::size_t k = 0; k < wanted.size(); ++k) EXPECT_NEAR(got[k], wanted[k], within) << k;
}

double dot(const Vector& a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// The spacing is given in the problem's units.
FrameImage image_at(Standpoint& at, FieldKind kind, int density, double spacing) {
  const Walls& walls = at.face.walls();
  for (int j = 0; j < walls.dimension(); ++j) EXPECT_EQ(walls.matrix().column_scales()[j], 1.0);
  FrameImage image({kind, 0, walls.dimension(), density, spacing / walls.unit()}, at.face,
                   at.arena);
  image.take(at.face);
  return image;
}

Problem random_problem(int n, Random& random) {
  Problem problem;
  problem.sense = Sense::maximize;
  Vector values(6UL * n);
  for (double& value : values) value = (random.chance(0.5) ? 1 : -1) * random.uniform(1.0, 1.2);
  problem.matrix = Matrix::dense(6, n, values);
  problem.row_lower.assign(6, -2.0);
  problem.row_upper.assign(6, 1.0);
  for (int j = 0; j < n; ++j) problem.cost.push_back(random.normal());
  problem.lower.assign(n, -kInfinity);
  problem.upper.assign(n, kInfinity);
  return problem;
}

// x + 2 y <= 2 and c = (3, 4), from z = (1, -1): the slack is 3 and <a, c> / |c| is 11 / 5.
TEST(Bias, IsThatWorkedOutByHand) {
  EXPECT_DOUBLE_EQ(bias(3.0, 2.2, 1e-9), 15.0 / 11.0);
  EXPECT_DOUBLE_EQ(bias(3.0, -2.2, 1e-9), -15.0 / 11.0);
}

TEST(Bias, OfAParallelWallIsFarBelowInsideAndFarAboveOutside) {
  for (const double rate : {0.0, -0.0, 1e-12, -1e-12}) {
    EXPECT_FALSE(is_recessive(rate, 1e-9));
    EXPECT_LT(bias(1.0, rate, 1e-9), -1e8);
    EXPECT_GT(bias(-1.0, rate, 1e-9), 1e8);
    EXPECT_EQ(bias(0.0, rate, 1e-9), 0.0);
  }
}

TEST(FieldPoints, ComeInTheDocumentedOrder) {
  const auto code = [](int axis, int steps) { return steps * (axis == 0 ? 1.0 : 10.0); };
  Vector points(9);
  tabulate({FieldKind::hypercubic, 0, 3, 3}, 0.0, code, points);
  EXPECT_EQ(points, (Vector{-11, -10, -9, -1, 0, 1, 9, 10, 11}));
  tabulate({FieldKind::cruciform, 0, 3, 5}, 0.0, code, points);
  EXPECT_EQ(points, (Vector{0, -2, -1, 1, 2, -20, -10, 10, 20}));
}

// At t from (2/3, 2/3), the roof is min(-t / 2, -2 t) and the floor max(-1/3 - t, -2/3).
TEST(FrameImage, OfThePapersSecondExampleIsThatWorkedOutByHand) {
  Standpoint at(example("paper-2.lp"), {2.0 / 3, 2.0 / 3});
  const FrameImage image = image_at(at, FieldKind::hypercubic, 5, 0.25);
  expect_near(image.roof(), {0.25, 0.125, 0.0, -0.5, -1.0});
  expect_near(image.floor(), {1.0 / 6, -1.0 / 12, -1.0 / 3, -7.0 / 12, -2.0 / 3});
  EXPECT_NEAR(image.channels()[0], 26.565 / 90, 1e-5);
  EXPECT_NEAR(image.channels()[4], -63.435 / 90, 1e-5);
}

// At the origin x + y >= 1 is violated, so the objective is (1, 1) and that row is no obstacle.
TEST(FrameImage, LooksAlongTheFirstPhasesObjective) {
  Standpoint at(example("paper-2.lp"), {});
  const FrameImage image = image_at(at, FieldKind::cruciform, 3, 0.25);
  expect_near(image.axis(1), {std::sqrt(0.5), std::sqrt(0.5)});
  EXPECT_NEAR(image.roof()[0], 2.0 / 3 * std::sqrt(2.0), 1e-12);
  expect_near(image.floor(), {0.0, 0.25, 0.25});
}

TEST(FrameImage, ShowsAnEqualityAsRoofAndFloorAtOnce) {
  Problem problem = example("paper-2.lp");
  problem.row_lower[0] = problem.row_upper[0];
  Standpoint at(problem, {0.4, 0.8});
  const FrameImage image = image_at(at, FieldKind::hypercubic, 3, 0.1);
  expect_near(image.roof(), {0.05, 0.0, -0.05});
  expect_near(image.floor(), {0.05, 0.0, -0.05});
}

TEST(FrameImage, FollowsThePapersFormulaInAnOrthonormalFrame) {
  for (int seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const int n = 2 + seed % 4;
    Standpoint at(random_problem(n, random), {});
    const Field field{seed < 12 ? FieldKind::cruciform : FieldKind::hypercubic, 0, n, 3};
    const FrameImage image = image_at(at, field.kind, 3, 0.3);
    const Vector& c = at.problem.cost;
    const double norm = std::sqrt(dot(c, c));
    for (int k = 0; k < n; ++k) {
      const Vector axis(image.axis(k).begin(), image.axis(k).begin() + n);
      EXPECT_NEAR(dot(c, axis), k == n - 1 ? norm : 0.0, 1e-12);
      for (int l = 0; l < n; ++l) EXPECT_NEAR(dot(axis, image.axis(l)), k == l ? 1 : 0, 1e-12);
    }
    std::vector<Vector> coordinates(n, Vector(image.roof().size()));
    for (int j = 0; j < n; ++j) {
      const auto term = [&](int axis, int steps) { return 0.3 * steps * image.axis(axis)[j]; };
      tabulate(field, 0.0, term, coordinates[j]);
    }
    for (std::size_t p = 0; p < image.roof().size(); ++p) {
      Vector z;
      for (const Vector& coordinate : coordinates) z.push_back(coordinate[p]);
      double roof = kInfinity;
      double floor = -kInfinity;
      for (int i = 0; i < 6; ++i) {
        const std::span<const double> a = at.problem.matrix.row(i).values;
        const auto bias_to = [&](double side) { return (side - dot(z, a)) * norm / dot(c, a); };
        roof = std::min(roof, bias_to(dot(c, a) > 0.0 ? 1.0 : -2.0));
        floor = std::max(floor, bias_to(dot(c, a) > 0.0 ? -2.0 : 1.0));
      }
      EXPECT_NEAR(image.roof()[p], roof, 1e-9) << seed;
      EXPECT_NEAR(image.floor()[p], floor, 1e-9) << seed;
    }
  }
}

// The snapped or the literal direction in the corner of the cube x >= 0; empty if there is none.
Vector in_corner(const Vector& x, Vector wish, bool snap, const Vector& cost = {1, 1, 1}) {
  Problem problem;
  problem.cost = cost;
  problem.matrix = Matrix::dense(0, 3, {});
  problem.lower.assign(3, 0.0);
  problem.upper.assign(3, 2.0);
  Standpoint at(problem, x);
  Direction direction{.rates = at.arena.filled<double>(at.face.walls().size()),
                      .departure_room = at.arena.take<Direction::Departure>(3),
                      .parts = {},
                      .first_wall = {}};
  wish.resize(padded(3));
  Snapper snapper(at.face, at.arena);
  if (!(snap ? snapper.snap(at.face, wish, direction)
             : snapper.follow_literally(at.face, wish, direction))) {
    return {};
  }
  return {direction.rates.begin(), direction.rates.begin() + 3};
}

TEST(Snapper, KeepsAWallUnlessTheWishClearlyLeavesIt) {
  expect_near(in_corner({1, 1, 0}, {0.6, 0.8, -0.1}, true), {0.6, 0.8, 0.0});
  expect_near(in_corner({1, 1, 0}, {0.6, 0.8, 0.1}, true), {0.6, 0.8, 0.0});
  expect_near(in_corner({1, 1, 0}, {0.0, 0.28, 0.96}, true), {0.0, 0.28, 0.96});
  expect_near(in_corner({0, 0, 0}, {0.1, 0.99, -0.1}, true), {0.0, 0.99, 0.0});
  EXPECT_TRUE(in_corner({0, 0, 0}, {-0.6, -0.8, 0.0}, true).empty());
}

TEST(Snapper, DoesNotLookAtTheObjective) {
  for (const Vector& cost : {Vector{5, -1, 0}, Vector{-1, 2, -3}})
    expect_near(in_corner({0, 0, 0}, {0.1, 0.99, -0.1}, true, cost), {0.0, 0.99, 0.0});
}

TEST(Snapper, FollowsLiterallyOrNotAtAll) {
  expect_near(in_corner({1, 1, 0}, {0.6, 0.8, 0.001}, false), {0.6, 0.8, 0.001});
  EXPECT_TRUE(in_corner({1, 1, 0}, {0.6, 0.8, -0.001}, false).empty());
}

}  // namespace
}  // namespace smm::test
