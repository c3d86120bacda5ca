#include "infer/batch/table_part.hpp"

#include "core/lp/validation.hpp"
#include "infer/batch/gpu/workspace.hpp"

namespace smm {
namespace {

// Calls visit(k, value) along a row of the table.
template <typename Visit>
void visit_row(const TablePart& part, std::size_t scenario, const Visit& visit) {
  const Table& table = part.table;
  if (table.is_on_gpu) {
    gpu::Gpu& gpu = *part.workspace->gpu;
    return part.workspace->pinned.lend(gpu, table.columns, [&](double* pinned) {
      gpu.read_row(gpu::numbers_of(table, scenario), pinned);
      for (std::size_t k = 0; k < table.columns; ++k) visit(k, pinned[k]);
    });
  }
  const auto along = [&](const auto* data) {
    data += static_cast<std::ptrdiff_t>(scenario) * table.row_stride;
    for (std::size_t k = 0; k < table.columns; ++k)
      visit(k, double{data[static_cast<std::ptrdiff_t>(k) * table.column_stride]});
  };
  if (const auto* doubles = std::get_if<const double*>(&table.data)) return along(*doubles);
  along(std::get<const float*>(table.data));
}

}  // namespace

std::span<const double> TablePart::row(std::size_t scenario, std::vector<double>& room) const {
  const auto* doubles = std::get_if<const double*>(&table.data);
  if (doubles != nullptr && table.column_stride == 1 && !table.is_on_gpu)
    return {*doubles + static_cast<std::ptrdiff_t>(scenario) * table.row_stride, table.columns};
  room.resize(table.columns);
  visit_row(*this, scenario, [&](std::size_t k, double value) { room[k] = value; });
  return room;
}

std::span<const double> TablePart::vector(std::size_t scenario, std::vector<double>& room) const {
  if (!is_given()) return own;
  if (indices.empty()) return row(scenario, room);
  room.assign(own.begin(), own.end());
  const int* const places = indices.data() + (has_own_indices() ? scenario * table.columns : 0);
  visit_row(*this, scenario, [&](std::size_t k, double value) { room[places[k]] = value; });
  return room;
}

TableParts parts_of(const ScenarioTables& tables, const Problem& problem,
                    gpu::Workspace* workspace) {
  const std::array given{tables.cost, tables.row_lower, tables.row_upper, tables.lower,
                         tables.upper};
  TableParts parts;
  for (int k = 0; k < kVectorCount; ++k) {
    const bool is_of_rows = k == 1 || k == 2;
    parts[k] = {kVectorNames[k],
                is_of_rows ? "rows" : "columns",
                given[k],
                is_of_rows ? tables.rows : tables.columns,
                problem.*kVectors[k],
                k == 0 ? kLargestFinite : kInfinity,
                workspace};
  }
  return parts;
}

}  // namespace smm
