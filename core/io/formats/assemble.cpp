#include "core/io/formats/assemble.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/support/stop_scope.hpp"

namespace smm {

Matrix assemble(int rows, int columns, std::span<const Matrix::Entry> entries) {
  const auto width = static_cast<std::size_t>(columns);
  const std::size_t size = static_cast<std::size_t>(rows) * width;
  if (size > entries.size() * (sizeof(double) + sizeof(int)) / sizeof(double)) {
    return Matrix::sparse(rows, columns, entries);
  }
  std::vector<double> values(size);
  for (const Matrix::Entry& entry : entries)
    values[entry.row * width + entry.column] += entry.value;
  return Matrix::dense(rows, columns, std::move(values));
}

std::optional<std::size_t> first_repeat(const Matrix& matrix,
                                        std::span<const Matrix::Entry> entries) {
  if (!matrix.is_dense() && matrix.values().size() == entries.size()) return std::nullopt;
  std::vector<bool> seen(matrix.values().size());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    poll_stop();
    const Matrix::Row row = matrix.row(entries[k].row);
    std::ptrdiff_t offset = entries[k].column;
    if (row.columns != nullptr) {
      offset = std::lower_bound(row.columns, row.columns + row.values.size(), offset) - row.columns;
    }
    const auto place =
        static_cast<std::size_t>(row.values.data() - matrix.values().data() + offset);
    if (seen[place]) return k;
    seen[place] = true;
  }
  return std::nullopt;
}

}  // namespace smm
