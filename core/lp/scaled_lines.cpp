#include "core/lp/scaled_lines.hpp"

#include <algorithm>
#include <numeric>

#include "core/lp/scaling.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {

CompressedLines take_lines(std::size_t lines, std::size_t entries, Arena& arena) {
  return {arena.take<int>(lines + 2).data(), arena.take<int>(entries + 1).data(),
          arena.take<double>(entries + 1).data()};
}

void find_column_scales(const RowSource& matrix, std::span<double> scales,
                        std::span<double> scratch) {
  constexpr int kPasses = 2;
  balance_columns(matrix, scales, scratch, kPasses);
}

void write_scaled_rows(const RowSource& matrix, std::span<double> scales, bool finds_row_scales,
                       const CompressedLines& rows) {
  int count = rows.starts[0] = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Line line = matrix.row(i);
    double squares = 0.0;
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      const int j = line.column(k);
      const double value = line.values[k] * scales[j];
      if (value == 0.0) continue;
      squares += value * value;
      rows.indices[count] = j;
      rows.values[count++] = value;
    }
    rows.starts[i + 1] = count;
    double& scale = scales[matrix.columns() + i];
    if (finds_row_scales) scale = inverse_power_of_two(vector_kernels().unit_scale(squares));
    const double factor = -inverse_power_of_two(scale);
    for (int e = rows.starts[i]; e < count; ++e) rows.values[e] *= factor;
  }
}

void write_scaled_columns(const RowSource& matrix, const CompressedLines& rows,
                          const CompressedLines& columns) {
  const int m = matrix.rows();
  const int n = matrix.columns();
  const int count = rows.starts[m];
  // Counted two places up, so that filling leaves each column's start in its own place.
  int* const starts = columns.starts;
  std::fill_n(starts, n + 2, 0);
  for (int e = 0; e < count; ++e) ++starts[rows.indices[e] + 2];
  std::partial_sum(starts, starts + n + 2, starts);
  for (int i = 0; i < m; ++i) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      const int place = starts[rows.indices[e] + 1]++;
      columns.indices[place] = i;
      columns.values[place] = rows.values[e];
    }
  }
  for (int i = 0; i < m; ++i) {
    columns.indices[count + i] = i;
    columns.values[count + i] = 1.0;
    starts[n + i + 1] = count + i + 1;
  }
}

}  // namespace smm
