// The passes over the rows, against plain loops.
#include "core/surface/wall_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/surface/image/field.hpp"
#include "oracles/geometry.hpp"
#include "oracles/instruction_sets.hpp"
#include "smm/problem.hpp"

namespace smm::test {
namespace {

constexpr double kWallRounding = 1e-12;
constexpr int kBegin = kPadding;
constexpr int kEnd = 13 * kPadding;

class Passes : public OnEachInstructionSet {
 protected:
  const WallKernels& kernels() const { return wall_kernels(GetParam()); }

  WallArrays draw_walls() {
    const std::span<double> lower = draw(kEnd, -3.0, -1.1);
    const std::span<double> upper = draw(kEnd, 1.1, 3.0);
    for (double& side : lower) side = random.chance(0.3) ? -kInfinity : side;
    for (double& side : upper) side = random.chance(0.3) ? kInfinity : side;
    return {draw(kEnd).data(), lower.data(), upper.data(), 1e-10, 0.05};
  }

  static double nearness(const WallArrays& walls, int i, double rate) {
    return rate / ((rate > 0.0 ? walls.upper[i] : walls.lower[i]) - walls.values[i]);
  }
};

INSTANTIATE_TEST_SUITE_P(On, Passes, Passes::all(), Passes::name);

TEST_P(Passes, ScaleAndMultiplyPanels) {
  for (int trial = 0; trial < 100; ++trial) {
    const int n = random.integer(1, 20);
    const int rows = random.integer(1, 150);
    const std::span<double> matrix = draw(n * rows, -50.0, 50.0);
    const std::span<double> panels = draw(n * padded(rows));
    const std::span<double> column_scales = draw(n, 0.5, 2.0);
    const std::span<double> row_scales = draw(padded(rows));
    const std::span<double> squares = draw(n * kPadding, 0.0, 0.0);
    std::vector<double*> arrays(1 + trial % kMaxArms);
    for (double*& array : arrays) array = draw(padded(n) + padded(rows)).data();

    kernels().fill_panels(matrix.data(), rows, n, panels.data());
    kernels().scale_panels(panels.data(), padded(rows), n, column_scales.data(), row_scales.data(),
                           squares.data());
    kernels().multiply_panels(panels.data(), n, 0, padded(rows), arrays.data(),
                              static_cast<int>(arrays.size()), padded(n));

    std::vector<double> row(n);
    for (int i = 0; i < padded(rows); ++i) {
      for (int j = 0; j < n; ++j) {
        row[j] = i < rows ? matrix[i * n + j] * column_scales[j] * row_scales[i] : 0.0;
        squares[std::size_t{kPadding} * j] -= row[j] * row[j];
      }
      for (const double* array : arrays)
        ASSERT_NEAR(array[padded(n) + i], dot(row, {array, row.size()}), kWallRounding) << trial;
      if (i >= rows) continue;
      EXPECT_EQ(std::log2(row_scales[i]), std::round(std::log2(row_scales[i])));
      EXPECT_LE(std::abs(std::log2(dot(row, row))), 1.0);
    }
    for (int j = 0; j < n; ++j)
      EXPECT_NEAR(dot(std::vector(kPadding, 1.0), squares.subspan(std::size_t{kPadding} * j)), 0.0,
                  1e-10);
  }
}

TEST_P(Passes, FindTheNearestWall) {
  for (int trial = 0; trial < 200; ++trial) {
    const WallArrays walls = draw_walls();
    const double reach = trial % 10 == 0 ? walls.min_rate : 1.0;
    const std::span<double> rates = draw(kEnd, -reach, reach);
    Nearest expected;
    for (int i = kBegin; i < kEnd; ++i) {
      const double near = nearness(walls, i, rates[i]);
      if (std::abs(rates[i]) > walls.min_rate && near > expected.nearness) expected = {near, i};
    }
    const Nearest found = kernels().nearest_wall(walls, rates.data(), kBegin, kEnd);
    EXPECT_EQ(found.wall, expected.wall);
    EXPECT_NEAR(found.nearness, expected.nearness, 1e-7);
  }
}

TEST_P(Passes, LookAlongArms) {
  constexpr double kSteering = 1e-3;  // A scan only steers, so single precision would do.
  for (int count = 1; count <= kMaxArms; ++count) {
    const WallArrays walls = draw_walls();
    std::vector<double*> rates(count);
    for (double*& array : rates) array = draw(kEnd).data();
    std::vector<ArmScan> scans(count);
    kernels().scan(walls, rates.data(), count, kBegin, 4 * kPadding, scans.data());
    kernels().scan(walls, rates.data(), count, 4 * kPadding, kEnd, scans.data());
    for (int k = 0; k < count; ++k) {
      ArmScan expected;
      for (int i = kBegin; i < kEnd; ++i) {
        const double near = nearness(walls, i, rates[k][i]);
        expected.nearest = std::max(expected.nearest, near);
        expected.squared_nearness += near * near;
        expected.squared_rates += rates[k][i] * rates[k][i];
      }
      EXPECT_NEAR(scans[k].nearest / expected.nearest, 1.0, kSteering);
      EXPECT_NEAR(scans[k].squared_nearness / expected.squared_nearness, 1.0, kSteering);
      EXPECT_NEAR(scans[k].squared_rates / expected.squared_rates, 1.0, kSteering);
    }
  }
}

TEST_P(Passes, ListCloseWalls) {
  const WallArrays walls = draw_walls();
  std::vector<int> expected;
  for (int i = kBegin; i < kEnd; ++i) {
    const double value = walls.values[i];
    const double slack = std::min(walls.upper[i] - value, value - walls.lower[i]);
    if (slack < 1.0 + 0.5 * std::abs(value)) expected.push_back(i);
  }
  ASSERT_FALSE(expected.empty());
  std::vector<int> listed(kEnd);
  listed.resize(kernels().list_close(walls, 1.0, 0.5, kBegin, kEnd, listed.data()));
  EXPECT_EQ(listed, expected);
}

TEST_P(Passes, ScaleBoundsAndFillThePadding) {
  for (int size = 0; size <= 20; ++size) {
    const std::span<double> bounds = draw(size);
    const std::span<double> scales = draw(padded(size), 0.5, 2.0);
    const std::span<double> scaled = draw(padded(size));
    kernels().scale_bounds(bounds.data(), scales.data(), size, 0.7, kInfinity, scaled.data());
    for (int i = 0; i < padded(size); ++i)
      EXPECT_EQ(scaled[i],
                i < size && std::abs(bounds[i]) < 0.7 ? bounds[i] * scales[i] : kInfinity);
  }
}

}  // namespace
}  // namespace smm::test
