// Rows that are multiples of each other become one.
#include <algorithm>
#include <bit>
#include <cmath>

#include "core/lp/presolve/presolve.hpp"
#include "core/lp/presolve/tolerances.hpp"
#include "core/support/random.hpp"

namespace smm {

// Of the pattern, and of the values over that of the first column, in single precision.
std::uint64_t Presolve::hash_row(int row) {
  EditableMatrix::Entry first = matrix_.row(row).front();
  for (const auto& entry : matrix_.row(row))
    first = entry.column() < first.column() ? entry : first;
  std::uint64_t hash = 0;
  for (const auto& entry : matrix_.row(row)) {
    const auto ratio = std::bit_cast<std::uint64_t>(entry.value / first.value);
    hash += Random((ratio + (1U << 28U)) >> 29U, entry.column()).bits();
  }
  return hash;
}

// `row` goes if it is a multiple of `kept`, which takes its sides where they are tighter.
void Presolve::merge_if_parallel(int row, int kept) {
  if (matrix_.row_size(row) != matrix_.row_size(kept)) return;
  const std::span<double> values = multipliers_;
  for (const auto& entry : matrix_.row(row)) values[entry.column()] = 0.0;
  for (const auto& entry : matrix_.row(kept)) values[entry.column()] = entry.value;
  const auto& first = matrix_.row(row).front();
  const double ratio = first.value / values[first.column()];
  for (const auto& entry : matrix_.row(row)) {
    if (!(std::abs(entry.value - ratio * values[entry.column()]) <=
          presolve::kCancelled * std::abs(entry.value)))
      return;
  }
  UndoLog::Record record{
      .kind = UndoLog::Kind::parallel_row, .row = row, .column = kept, .pivot = ratio};
  if (!take_sides(record, row_lower_[kept], row_upper_[kept])) return;
  drop_row(row);
  touch_row(kept);
}

void Presolve::merge_parallel_rows() {
  int count = 0;
  for (int i = 0; i < matrix_.rows(); ++i) {
    if (matrix_.row_size(i) > 1) hashes_[count++] = hash_row(i) << 32U | static_cast<unsigned>(i);
  }
  std::ranges::sort(hashes_.first(count));
  for (int k = 1, first = 0; k < count; ++k) {
    if (hashes_[k] >> 32U != hashes_[first] >> 32U) {
      first = k;
    } else {
      merge_if_parallel(static_cast<int>(hashes_[k] & UINT32_MAX),
                        static_cast<int>(hashes_[first] & UINT32_MAX));
    }
  }
}

}  // namespace smm
