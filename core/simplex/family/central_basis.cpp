#include "core/simplex/family/central_basis.hpp"

#include <algorithm>

#include "core/lp/scaled_lines.hpp"
#include "core/simplex/sparse_lu.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/support/memory.hpp"

namespace smm {
namespace {

// With K = [-A I] and K z = 0, the basic columns are -U^-1 L^-1 times the rest of the active rows.
// Each keeps its entry of L^-1 (...) in its own place until it gets its value.
class SolveWriter {
 public:
  SolveWriter(const SparseLu& lu, const CompressedLines& rows, CentralBasis& central)
      : lu_(lu), rows_(rows), central_(central), solve_(central.solve) {}

  void write() {
    for (int k = 0; k < central_.rows; ++k) {
      const SparseLu::Pivot pivot = lu_.pivot(k);
      if (pivot.column < 0 || !pivot.has_lower_column) continue;
      add_lower_terms(pivot);
      solve_.assign(pivot.column, -1.0);
    }
    for (int k = central_.rows - 1; k >= 0; --k) {
      const SparseLu::Pivot pivot = lu_.pivot(k);
      if (pivot.column < 0) continue;
      // An entry that no other reads needs no assignment of its own.
      if (pivot.has_lower_column) {
        solve_.add_term(pivot.column, -1.0);
      } else {
        add_lower_terms(pivot);
      }
      add_factor_terms(pivot.upper_row);
      solve_.assign(pivot.column, -pivot.inverse_diagonal);
    }
  }

 private:
  void add_lower_terms(const SparseLu::Pivot& pivot) {
    solve_.add_term(central_.first_row() + pivot.row, 1.0);
    const Line row = rows_[pivot.row];
    for (std::size_t e = 0; e < row.values.size(); ++e) {
      if (!central_.is_basic(row.columns[e])) solve_.add_term(row.columns[e], row.values[e]);
    }
    add_factor_terms(pivot.lower_row);
  }

  void add_factor_terms(const Line& line) {
    for (std::size_t e = 0; e < line.values.size(); ++e)
      solve_.add_term(lu_.pivot(line.columns[e]).column, line.values[e]);
  }

  const SparseLu& lu_;
  const CompressedLines& rows_;
  const CentralBasis& central_;
  Substitution& solve_;
};

// The walls of the padding rest on a side, and have no entries.
void take_sides(const Basis& basis, std::span<const int> pivot_columns, CentralBasis& central) {
  central.rests.assign(central.walls(), -1.0);
  for (int j = 0; j < central.columns; ++j) central.rests[j] = basis.columns[j] > 0 ? 1.0 : -1.0;
  for (int i = 0; i < central.rows; ++i) {
    const int row = central.first_row() + i;
    central.rests[row] = basis.rows[i] > 0 ? 1.0 : -1.0;
    central.rests[pivot_columns[i] < 0 ? row : pivot_columns[i]] = 0.0;
  }
}

void take_scales(std::span<const double> scales, CentralBasis& central) {
  central.scales.assign(padded(central.columns) + padded(central.rows), 1.0);
  std::ranges::copy(scales.first(central.columns), central.scales.begin());
  std::ranges::copy(scales.subspan(central.columns), central.scales.begin() + central.first_row());
  for (const double scale : central.scales) central.inverse_scales.push_back(1.0 / scale);
}

}  // namespace

std::optional<CentralBasis> CentralBasis::factorise(const Matrix& matrix, const Basis& basis,
                                                    Budget& budget) {
  const int m = matrix.rows();
  const int n = matrix.columns();
  const std::size_t entries = matrix.values().size();
  Arena arena;
  const std::span<double> scales = arena.take<double>(n + m);
  const CompressedLines rows = take_lines(m, entries, arena);
  const CompressedLines columns = take_lines(n + m, entries + m, arena);
  find_column_scales(matrix, scales, arena.take<double>(3 * static_cast<std::size_t>(n)));
  write_scaled_rows(matrix, scales, true, rows);
  write_scaled_columns(matrix, rows, columns);

  std::vector<int> offered;
  for (int j = 0; j < n; ++j) {
    if (basis.columns[j] == 0) offered.push_back(j);
  }
  std::vector<char> is_open(m);
  for (int i = 0; i < m; ++i) is_open[i] = basis.rows[i] != 0 ? 1 : 0;
  SparseLu lu({m, n, entries, spare_entries(entries)}, arena);
  lu.begin(columns, offered, is_open, kCarefulThreshold);
  if (!lu.finish(budget)) return std::nullopt;
  budget.add_work(2.0 * lu.take_work() + 100.0 * (rows.starts[m] + n + m));

  CentralBasis central;
  central.rows = m;
  central.columns = n;
  take_scales(scales, central);
  take_sides(basis, lu.pivot_columns(), central);
  SolveWriter(lu, rows, central).write();
  for (int i = 0; i < m; ++i) {
    if (!central.is_basic(central.first_row() + i)) continue;
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e)
      central.basic_rows.add_term(rows.indices[e], rows.values[e]);
    central.basic_rows.assign(central.first_row() + i, -1.0);
  }
  return central;
}

Basis CentralBasis::after(std::span<const ChangedWall> changes) const {
  const auto of_rows = rests.begin() + first_row();
  Basis basis{{rests.begin(), rests.begin() + columns}, {of_rows, of_rows + rows}};
  for (const auto [wall, side] : changes)
    (wall < first_row() ? basis.columns[wall] : basis.rows[wall - first_row()]) = side;
  return basis;
}

Substitution CentralBasis::sum_rows(std::span<const int> walls) const {
  Substitution some;
  const std::vector<Substitution::Assignment>& all = basic_rows.assignments;
  for (const int wall : walls) {
    const auto found = std::ranges::lower_bound(all, wall, {}, &Substitution::Assignment::target);
    if (found == all.end() || found->target != wall) continue;
    for (int e = found == all.begin() ? 0 : found[-1].end; e < found->end; ++e)
      some.add_term(basic_rows.sources[e], basic_rows.values[e]);
    some.assign(wall, found->factor);
  }
  return some;
}

}  // namespace smm
