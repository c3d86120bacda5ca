#include "core/surface/image/apex_image.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/lp/validation.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {
namespace {

// An equality always binds and a free column never does, so they count this much more, and less.
// Three times their product is more than float32 can bear.
constexpr float kEqualityCertainty = 8.0F;
constexpr float kFreeCertainty = 20.0F;
// Rows that are compared to see how much they have in common, and the least that is their own.
constexpr int kComparedRows = 16;
constexpr float kLeastOwnShare = 1e-3F;
// In typical distances: sides that are nearer to each other draw the apex to their middle, and a
// side that is farther away does not draw it, unless it is violated, as a sum of all columns is.
constexpr float kNarrow = 20.0F;
constexpr float kFar = 100.0F;
// A wall that is nearer than this share of the typical distance is touched.
constexpr float kTouched = 1e-5F;
// Cycles.
constexpr double kEntryWork = 1.0;
constexpr double kWallWork = 60.0;

// The geometric mean of the distances above `least` to sides that exist, within a few percent.
float typical(std::span<const float> distances, float least) {
  constexpr int kDroppedBits = 16;
  std::uint64_t sum = 0;
  std::uint32_t count = 0;
  for (const float distance : distances) {
    const std::uint32_t counts = (distance > least ? 1U : 0U) & (distance < kNoSide / 2 ? 1U : 0U);
    sum += counts * (std::bit_cast<std::uint32_t>(distance) >> kDroppedBits);
    count += counts;
  }
  return count == 0
             ? 1.0F
             : std::bit_cast<float>(static_cast<std::uint32_t>((sum << kDroppedBits) / count));
}

float narrowed(double side, double scale, float absent) {
  const bool exists = std::max(std::abs(side) / kHuge, std::abs(side * scale) / kNoSide) < 1.0;
  return exists ? static_cast<float>(side * scale) : absent;
}

}  // namespace

double ApexImage::bytes_needed(const Matrix& matrix) {
  return Projection::bytes_needed(matrix.rows(), matrix.columns()) + 32.0 * padded(matrix.rows()) +
         (48.0 + sizeof(float) * kComparedRows) * padded(matrix.columns());
}

ApexImage::ApexImage(const Problem& problem, int threads, Arena& arena, InstructionSet set)
    : problem_(problem),
      kernels_(projection_kernels(set)),
      projection_(rows(), columns(), threads, arena, set),
      homes_(arena.take<int>(walls())),
      lower_(arena.take<float>(walls())),
      upper_(arena.take<float>(walls())),
      cost_(arena.take<float>(walls())),
      apex_(arena.take<float>(walls())),
      spare_(arena.take<float>(walls())),
      sample_(arena.take<float>(static_cast<std::size_t>(kComparedRows) * first_row())),
      scales_(arena.take<double>(walls())),
      dense_row_(arena.take<double>(columns())),
      fixed_point_(arena.filled<double>(columns())) {}

bool ApexImage::take(Budget& budget, bool goes_on) {
  is_scaled_ = is_scaled_ && goes_on;
  if (!is_scaled_) {
    if (!budget.allows_work()) return false;
    columns_ = problem_.matrix.columns();
    rows_ = problem_.matrix.rows();
    for (int w = 0; w < walls(); ++w)
      homes_[w] = w < columns_ || (w >= first_row() && w < first_row() + rows_) ? w : -1;
    scale_matrix();
    projection_.begin(rows_, columns_);
    budget.add_work(kEntryWork * rows() * columns() + kWallWork * walls());
    is_scaled_ = true;
  }
  if (!projection_.factorise(budget)) return false;
  load_sides();
  find_apex();
  load_cost();
  budget.add_work(2.0 * projection_.work());
  return true;
}

// To length 1, with the sums of the columns' squares in spare_.
void ApexImage::narrow_rows() {
  const VectorKernels& vectors = vector_kernels();
  const int n = columns();
  std::fill_n(spare_.begin(), first_row(), 0.0F);
  for (int i = 0; i < rows(); ++i) {
    const Matrix::Row row = problem_.matrix.row(i);
    const double* values = row.values.data();
    if (std::ssize(row.values) < n) {
      std::ranges::fill(dense_row_, 0.0);
      for (std::size_t k = 0; k < row.values.size(); ++k) dense_row_[row.columns[k]] = values[k];
      values = dense_row_.data();
    }
    const double squares = vectors.dot(values, values, n);
    scales_[first_row() + i] = squares > 0.0 ? 1.0 / std::sqrt(squares) : 1.0;
    kernels_.narrow_row(values, scales_[first_row() + i], n, projection_.matrix()[i],
                        spare_.data());
  }
}

// The share of a row's square that is left once other rows have explained what they can. It is
// small where all rows point much the same way, as non-negative ones do.
float ApexImage::own_share(const float* measures) const {
  const int width = first_row();
  if (std::min(rows(), columns()) < kComparedRows + kPadding) return 1.0F;
  const FloatRows sample{sample_.data(), width};
  for (int k = 0; k < kComparedRows; ++k) {
    const auto i = static_cast<int>((2LL * k + 1) * rows() / (2LL * kComparedRows));
    std::copy_n(projection_.matrix()[i], width, sample[k]);
    kernels_.scale_row(sample[k], measures, measures, width, 1.0F / std::sqrt(kLeastOwnShare));
  }
  std::array<float, std::size_t{kComparedRows} * kComparedRows> entries{};
  const FloatRows products{entries.data(), kComparedRows};
  for (int k = 0; k < kComparedRows; k += kPadding) {
    const FloatRows block = products.from(k, k);
    const int left = kComparedRows - k;
    kernels_.write_row_products(sample.from(k, 0), sample.from(k, 0), left, width, block);
    kernels_.add_column_products(products.from(0, k), products.from(0, k), k, left, -1.0F, block);
    for (int r = 0; r < kPadding; ++r) block[r][r] += 1.0F;
    kernels_.eliminate(block, left);
  }
  float sum = 0.0F;
  for (int k = kComparedRows - kPadding; k < kComparedRows; ++k) sum += products[k][k];
  // Independent rows would have lost a dimension to each row before them.
  const float chance = 1.0F - (kComparedRows - 0.5F * kPadding) / static_cast<float>(columns());
  return std::clamp(kLeastOwnShare * sum * sum / (kPadding * kPadding * chance), kLeastOwnShare,
                    1.0F);
}

// Columns of one length, and rows as long as makes them weigh as much as the bounds.
void ApexImage::scale_matrix() {
  narrow_rows();
  const int n = columns();
  const std::span<float> measures = spare_.first(first_row());
  const std::span<float> factors = cost_.first(first_row());
  std::ranges::fill(factors, 0.0F);
  for (int j = 0; j < n; ++j) {
    measures[j] = measures[j] > 0.0F ? 1.0F / std::sqrt(measures[j]) : 1.0F;
    const bool is_free = std::min(-problem_.lower[j], problem_.upper[j]) >= kHuge;
    factors[j] = measures[j] * (is_free ? kFreeCertainty : 1.0F);
    scales_[j] = 1.0 / factors[j];
  }
  const float width = static_cast<float>(n) / static_cast<float>(std::min(n, rows()));
  const float length = std::sqrt(width / own_share(measures.data()));
  for (int i = 0; i < rows(); ++i) {
    const bool is_equality = problem_.row_lower[i] == problem_.row_upper[i];
    scales_[first_row() + i] *=
        kernels_.scale_row(projection_.matrix()[i], measures.data(), factors.data(), first_row(),
                           length * (is_equality ? kEqualityCertainty : 1.0F));
  }
}

void ApexImage::load_sides() {
  std::ranges::fill(lower_, -kNoSide);
  std::ranges::fill(upper_, kNoSide);
  const auto load = [&](int first, std::span<const double> lower, std::span<const double> upper) {
    for (std::size_t k = 0; k < lower.size(); ++k) {
      lower_[first + k] = narrowed(lower[k], scales_[first + k], -kNoSide);
      upper_[first + k] = narrowed(upper[k], scales_[first + k], kNoSide);
    }
  };
  load(0, problem_.lower, problem_.upper);
  load(first_row(), problem_.row_lower, problem_.row_upper);
}

// The apex is the point that lies nearest to all walls at once, in the sense of least squares.
void ApexImage::find_apex() {
  const auto measure = [&] {
    for (int w = 0; w < walls(); ++w)
      spare_[w] = std::min(std::abs(lower_[w] - apex_[w]), std::abs(upper_[w] - apex_[w]));
  };
  for (int j = 0; j < first_row(); ++j) apex_[j] = std::max(std::min(0.0F, upper_[j]), lower_[j]);
  projection_.complete(apex_.data());
  measure();
  const float reach = typical(spare_, 0.0F);
  for (int w = 0; w < walls(); ++w) {
    const float middle = 0.5F * (lower_[w] + upper_[w]);
    const float side = apex_[w] > middle ? upper_[w] : lower_[w];
    const float target = upper_[w] - lower_[w] < kNarrow * reach ? middle : side;
    const bool is_violated = apex_[w] < lower_[w] || apex_[w] > upper_[w];
    spare_[w] = is_violated || std::abs(target - apex_[w]) < kFar * reach ? target : apex_[w];
  }
  projection_.apply(spare_.data(), apex_.data());
  projection_.complete(apex_.data());
  measure();
  for (int w = 0; w < walls(); ++w) spare_[w] = lower_[w] < upper_[w] ? spare_[w] : 0.0F;
  unit_ = typical(spare_, kTouched * reach);
  for (int w = 0; w < walls(); ++w) {
    const float low = std::max((lower_[w] - apex_[w]) / unit_, -kNoSide);
    const float high = std::min((upper_[w] - apex_[w]) / unit_, kNoSide);
    lower_[w] = lower_[w] > -kNoSide ? low : -kNoSide;
    upper_[w] = upper_[w] < kNoSide ? high : kNoSide;
  }
}

// The multipliers must cancel what the projection leaves of the cost, so that gives their unit.
void ApexImage::load_cost() {
  double largest = 0.0;
  for (int j = 0; j < columns(); ++j) {
    dense_row_[j] = problem_.cost[j] / scales_[j];
    largest = std::max(largest, std::abs(dense_row_[j]));
  }
  std::ranges::fill(cost_, 0.0F);
  if (largest == 0.0) return;
  const double factor = (problem_.sense == Sense::minimize ? 1.0 : -1.0) / largest;
  kernels_.narrow_row(dense_row_.data(), factor, columns(), cost_.data(), spare_.data());
  projection_.apply(cost_.data(), spare_.data());
  float squares = 0.0F;
  for (const float move : spare_) squares += move * move;
  const float scale = 1.0F / std::max(std::sqrt(squares / static_cast<float>(columns())), kTouched);
  for (float& cost : cost_.first(columns())) cost *= scale;
  cost_unit_ = largest / scale;
}

// Leaves in spare_ what they add to each row.
void ApexImage::fix_columns(std::span<const float> weights, std::span<const float> sides) {
  std::ranges::fill(spare_, 0.0F);
  bool has_any = false;
  for (int j = 0; j < columns_; ++j) {
    if (weights[j] != 0.0F) continue;
    spare_[j] = sides[j] > 0.0F ? upper_[j] : lower_[j];
    fixed_point_[j] = user_value(j, spare_[j]);
    has_any = true;
  }
  if (has_any) projection_.complete(spare_.data());
}

// In place, since nothing moves to a later row or column.
void ApexImage::keep_entries(std::span<const float> weights, int former_first_row) {
  float* const inverses = spare_.data();
  for (int j = 0; j < first_row(); ++j)
    inverses[j] = j < columns_ ? 1.0F / weights[homes_[j]] : 0.0F;
  const FloatRows matrix = projection_.matrix();
  for (int i = 0; i < rows_; ++i) {
    const int home = homes_[first_row() + i];
    kernels_.pick_entries(matrix[home - former_first_row], homes_.data(), inverses, weights[home],
                          first_row(), matrix[i]);
  }
}

void ApexImage::focus(std::span<const float> weights, std::span<const float> sides, float* values,
                      float* multipliers) {
  fix_columns(weights, sides);
  int next = 0;
  const auto keep = [&](int first, int count) {
    const int start = next;
    for (int w = first; w < first + count; ++w) {
      const float weight = weights[w];
      if (weight == 0.0F) continue;
      homes_[next] = w;
      lower_[next] = lower_[w] > -kNoSide ? (lower_[w] - spare_[w]) * weight : -kNoSide;
      upper_[next] = upper_[w] < kNoSide ? (upper_[w] - spare_[w]) * weight : kNoSide;
      values[next] = (values[w] - spare_[w]) * weight;
      apex_[next] = apex_[w] * weight;
      scales_[next] = scales_[w] * weight;
      cost_[next] = cost_[w] / weight;
      multipliers[next++] = multipliers[w] / weight;
    }
    const int kept = next - start;
    for (; next % kPadding != 0; ++next) {
      homes_[next] = -1;
      lower_[next] = -(upper_[next] = kNoSide);
      cost_[next] = values[next] = multipliers[next] = 0.0F;
    }
    return kept;
  };
  const int former_first_row = first_row();
  columns_ = keep(0, columns_);
  rows_ = keep(former_first_row, rows_);
  keep_entries(weights, former_first_row);
  projection_.begin(rows_, columns_);
}

void ApexImage::write_point(const float* values, std::span<double> x) const {
  std::ranges::copy(fixed_point_, x.begin());
  for (int j = 0; j < columns_; ++j) x[homes_[j]] = user_value(j, values[j]);
}

void ApexImage::write_values(std::span<const double> x, std::span<float> values) const {
  std::ranges::fill(values, 0.0F);
  for (int j = 0; j < columns_; ++j)
    values[j] = static_cast<float>((x[homes_[j]] * scales_[j] - apex_[j]) / unit_);
  projection_.complete(values.data());
}

}  // namespace smm
