#include "core/lp/shortlist.hpp"

#include <algorithm>

#include "core/support/prefetch.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {
namespace {

constexpr int kBlockRows = 256;
constexpr int kRowsAhead = 16;
// Fetching a row from afar takes as long as reading so many entries in order.
constexpr double kEntriesPerFetch = 200.0;

}  // namespace

std::size_t Shortlist::most_copies(const Matrix& matrix) {
  if (!matrix.is_dense()) return 0;
  return std::min<std::size_t>(matrix.rows() / kShare, kCachedValues / (matrix.columns() + 2));
}

double Shortlist::bytes_needed(const Matrix& matrix) {
  return 4.0 * matrix.rows() + 256.0 +
         sizeof(double) * (matrix.columns() + 2.0) * static_cast<double>(most_copies(matrix));
}

Shortlist::Shortlist(const RowScan& scan, Arena& arena)
    : scan_(scan),
      matrix_(scan.matrix()),
      scenario_(scan.scenario()),
      room_(arena.reserve<int>(matrix_.rows())),
      normals_(arena.reserve<double>(most_copies(matrix_) * matrix_.columns())),
      lower_(arena.reserve<double>(most_copies(matrix_))),
      upper_(arena.reserve<double>(lower_.size())) {}

void Shortlist::copy_rows(int begin, int end) {
  const std::size_t n = matrix_.columns();
  const double* const values = matrix_.values().data();
  for (int k = begin; k < end; ++k) {
    const std::size_t later = rows_[std::min(k + kRowsAhead, end - 1)];
    prefetch(values, later * n, n + kPadding - 1);
    prefetch(scenario_.row_lower.data(), later);
    prefetch(scenario_.row_upper.data(), later);
    const std::size_t row = rows_[k];
    std::copy_n(values + row * n, n, normals_.data() + k * n);
    lower_[k] = scenario_.row_lower[row];
    upper_[k] = scenario_.row_upper[row];
  }
}

void Shortlist::copy_rows() {
  edition_ = scan_.edition();
  for_each_range(copied(), useful_threads(kEntriesPerFetch * copied(), scan_.threads()),
                 [&](int, int begin, int end) { copy_rows(begin, end); });
}

void Shortlist::take(std::span<const int> rows) {
  rows_ = {room_.begin(), std::ranges::copy(rows, room_.begin()).out};
  copy_rows();
}

std::span<int> Shortlist::violated_by(std::span<const double> x, std::span<int> room) {
  if (edition_ != scan_.edition()) copy_rows();
  const VectorKernels& kernels = vector_kernels();
  int* end = room.data();
  for (int first = 0; first < copied(); first += kBlockRows) {
    const int count = std::min(kBlockRows, copied() - first);
    double values[kBlockRows];
    kernels.multiply(normals_.data() + first * x.size(), count, static_cast<int>(x.size()),
                     x.data(), values);
    end =
        kernels.list_near(values, &lower_[first], &upper_[first], count, {0.0, false}, first, end);
  }
  for (int& place : std::span(room.data(), end)) place = rows_[place];
  for (const int row : rows_.subspan(copied())) {
    const double value = scan_.value(row, x);
    *end = row;
    end += value < scenario_.row_lower[row] || value > scenario_.row_upper[row] ? 1 : 0;
  }
  return {room.data(), end};
}

}  // namespace smm
