// The kernels over vectors and arms, against plain loops, at every size around a vector's width.
#include "core/surface/arm_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "oracles/geometry.hpp"
#include "oracles/instruction_sets.hpp"

namespace smm::test {
namespace {

constexpr double kRounding = 1e-12;
constexpr int kMostRows = 9;

class Kernels : public OnEachInstructionSet {
 protected:
  const VectorKernels& vectors() const { return vector_kernels(GetParam()); }
  const ArmKernels& arms() const { return arm_kernels(GetParam()); }

  Terms draw_terms(int count, int width) {
    const std::span<double*> rows = arena.take<double*>(count);
    for (double*& row : rows) row = draw(width).data();
    return {rows.data(), draw(count).data(), count};
  }

  // With runs of zeros, which kernels may skip.
  std::span<double> draw_sparse(int count) {
    const std::span<double> values = draw(count);
    for (int j = 0; j < count; ++j)
      values[j] = j / 8 % 3 == 1 || random.chance(0.5) ? 0.0 : values[j];
    return values;
  }
};

INSTANTIATE_TEST_SUITE_P(On, Kernels, Kernels::all(), Kernels::name);

std::vector<double> copy_of(std::span<const double> values) {
  return {values.begin(), values.end()};
}

TEST_P(Kernels, DotAndAddScaled) {
  for (int size = 0; size <= 40; ++size) {
    const std::span<double> x = draw(size + 1);
    const std::span<double> y = draw(size + 1);
    EXPECT_NEAR(vectors().dot(x.data(), y.data(), size), dot(x.first(size), y), kRounding);
    std::vector<double> expected = copy_of(y);
    for (int j = 0; j < size; ++j) expected[j] += 0.3 * x[j];
    vectors().add_scaled(y.data(), 0.3, x.data(), size);
    EXPECT_LT(distance(expected, y), kRounding) << size;
  }
}

TEST_P(Kernels, AddScaledWithinStopsAtTheBounds) {
  for (int size = 0; size <= 40; ++size) {
    const std::span<double> x = draw(size + 1);
    const std::span<double> y = draw(size + 1);
    const std::span<double> lower = draw(size + 1, -1.5, 0.0);
    const std::span<double> upper = draw(size + 1, 0.0, 1.5);
    upper[size / 2] = INFINITY;
    std::vector<double> expected = copy_of(y);
    double squares = 0.0;
    for (int j = 0; j < size; ++j) {
      expected[j] = std::clamp(y[j] + 0.7 * x[j], lower[j], upper[j]);
      squares += std::pow(expected[j] - y[j], 2);
    }
    EXPECT_NEAR(
        vectors().add_scaled_within(y.data(), 0.7, x.data(), lower.data(), upper.data(), size),
        squares, kRounding);
    EXPECT_LT(distance(expected, y), kRounding) << size;
  }
}

TEST_P(Kernels, MultiplyAndRowProducts) {
  for (int size = 1; size <= 20; ++size) {
    for (int rows = 0; rows <= kMostRows; ++rows) {
      const std::span<double> x = draw(padded(size));
      const std::span<double> matrix = draw(rows * size);
      const Terms terms = draw_terms(rows, padded(size));
      const std::span<double> products = draw(rows);
      const std::span<double> row_products = draw(padded(rows));
      vectors().multiply(matrix.data(), rows, size, x.data(), products.data());
      arms().row_products(terms.rows, rows, x.data(), size, row_products.data());
      for (int r = 0; r < rows; ++r) {
        EXPECT_NEAR(products[r], dot(x.first(size), matrix.subspan(std::size_t{1} * r * size)),
                    kRounding);
        EXPECT_NEAR(row_products[r], dot(x.first(size), {terms.rows[r], x.size()}), kRounding);
      }
    }
  }
}

TEST_P(Kernels, AllWithinSeesEachPlaceAndNoMore) {
  for (int size = 0; size <= 20; ++size) {
    for (int place = 0; place <= size; ++place) {
      for (const double bad : {-1.5, 1.5, double{NAN}}) {
        const std::span<double> values = draw(size + 1);
        values[place] = bad;
        EXPECT_EQ(vectors().all_within(values.data(), size, 1.0), place == size);
      }
    }
  }
}

TEST_P(Kernels, ListNonzerosAndDropNoise) {
  for (int size = kPadding; size <= 40; size += kPadding) {
    const std::span<double> values = draw_sparse(size);
    const std::span<double> squares = draw(size, 0.5, 2.0);
    std::vector<int> expected;
    for (int j = 0; j < size; ++j) {
      if (values[j] * values[j] >= 0.1 * squares[j]) expected.push_back(j);
    }
    arms().drop_noise(values.data(), squares.data(), 0.1, size);
    std::vector<int> listed(size);
    listed.resize(vectors().list_nonzeros(values.data(), size, listed.data()));
    EXPECT_EQ(listed, expected);
  }
}

TEST_P(Kernels, ListNearFindsEveryPatternOfRows) {
  constexpr int kFirst = 1000;
  for (const int size : {kPadding, 2 * kPadding, 3 * kPadding - 1}) {
    const std::vector<double> lower(size, -1.0);
    const std::vector<double> upper(size, 1.0);
    for (unsigned pattern = 0; pattern < 1U << unsigned{kPadding}; ++pattern) {
      std::vector<double> values(size);
      std::vector<int> expected;
      for (int i = 0; i < size; ++i) {
        if ((pattern >> (i + i / kPadding) % kPadding & 1U) == 0) continue;
        values[i] = random.chance(0.5) ? 0.95 : -2.0;
        expected.push_back(kFirst + i);
      }
      std::vector<int> listed(size);
      listed.resize(vectors().list_near(values.data(), lower.data(), upper.data(), size,
                                        {0.1, false}, kFirst, listed.data()) -
                    listed.data());
      EXPECT_EQ(listed, expected);
    }
  }
}

TEST_P(Kernels, CombineAndSubtractOuter) {
  for (int end = kPadding; end <= 136; end += kPadding) {
    const int count = random.integer(0, kMostRows);
    const int begin = kPadding * random.integer(0, 1);
    const Terms terms = draw_terms(count, end);
    const std::span<double> change = draw_sparse(end);
    const std::span<double> combined = draw(end);
    std::vector<double> sums = copy_of(combined);
    std::fill(sums.begin() + begin, sums.end(), 0.0);
    Vectors expected;
    for (int t = 0; t < count; ++t) {
      expected.emplace_back(terms.rows[t], terms.rows[t] + end);
      for (int j = begin; j < end; ++j) {
        sums[j] += terms.factors[t] * terms.rows[t][j];
        expected[t][j] -= 2.0 * terms.factors[t] * change[j];
      }
    }
    vectors().combine(terms, begin, end, combined.data());
    EXPECT_LT(distance(sums, combined), kRounding);

    const std::span<double> overlap = draw(end);
    std::vector<int> blocks(end);
    arms().subtract_outer(terms, change.data(), begin, end, overlap.data(), blocks.data());
    arms().subtract_outer(terms, change.data(), begin, end, nullptr, blocks.data());
    for (int t = 0; t < count; ++t)
      EXPECT_LT(distance(expected[t], {terms.rows[t], change.size()}), kRounding);
    for (int j = begin; j < end; ++j)
      EXPECT_NEAR(overlap[j] * change[j], sums[j] * change[j], kRounding);
  }
}

TEST_P(Kernels, UpdateLengths) {
  constexpr int kSize = 24;
  for (const bool with_overlap : {false, true}) {
    const std::span<double> lengths = draw(kSize, 3.0, 4.0);
    const std::span<double> change = draw(kSize);
    const std::span<double> overlap = draw(kSize);
    std::vector<double> peaks = copy_of(lengths);
    std::vector<double> expected = copy_of(lengths);
    for (int j = 0; j < kSize; ++j)
      expected[j] += change[j] * (0.7 * change[j] - (with_overlap ? 2.0 * overlap[j] : 0.0));
    const auto update = [&] {
      return arms().update_lengths(lengths.data(), peaks.data(), change.data(),
                                   with_overlap ? overlap.data() : nullptr, 0.7, 1e-9, kSize);
    };
    EXPECT_FALSE(update());
    EXPECT_LT(distance(expected, lengths), kRounding);
    peaks[13] = 1e12;
    EXPECT_TRUE(update());
  }
}

TEST_P(Kernels, ScoreArmsAndFindTheLargest) {
  for (int size = kPadding; size <= 80; size += kPadding) {
    const std::span<double> slopes = draw(size);
    const std::span<double> squares = draw(size, 0.5, 2.0);
    std::vector<double> senses(size);
    std::vector<double> expected(size);
    for (int j = 0; j < size; ++j) {
      senses[j] = j == 0 ? 1 : random.integer(-1, 1);
      slopes[0] = 0.5;
      const double rise = senses[j] * slopes[j] / std::sqrt(squares[j]);
      expected[j] = rise > 0.1 ? rise * rise : 0.0;
    }
    const std::span<double> scores = draw(size);
    int steepest = -1;
    EXPECT_EQ(arms().score_arms(slopes.data(), senses.data(), squares.data(), 0.01, size,
                                scores.data(), &steepest),
              size - std::ranges::count(expected, 0.0));
    EXPECT_LT(distance(expected, scores), kRounding);
    EXPECT_EQ(steepest, std::ranges::max_element(expected) - expected.begin());
    EXPECT_EQ(arms().position_of_largest(scores.data(), size), steepest);
  }
}

}  // namespace
}  // namespace smm::test
