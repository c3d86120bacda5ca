#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/lp/entries.hpp"
#include "smm/batch.hpp"

namespace smm {

namespace gpu {
struct Workspace;
}

/// One of the five vectors, as the scenarios give it.
struct TablePart {
  bool is_given() const { return table.data.index() != 0; }
  bool has_own_indices() const { return is_given() && indices.size() > table.columns; }

  /// A row of the table, and the whole vector that it stands for. Each is in place if it can be.
  std::span<const double> row(std::size_t scenario, std::vector<double>& room) const;
  std::span<const double> vector(std::size_t scenario, std::vector<double>& room) const;

  const char* name;
  const char* indices_name;
  Table table;
  std::span<const int> indices;
  std::span<const double> own;
  double limit;               ///< Of the magnitude of a value.
  gpu::Workspace* workspace;  ///< Null unless the call is on a GPU.
};

using TableParts = std::array<TablePart, kVectorCount>;

/// All three must outlive the parts.
TableParts parts_of(const ScenarioTables& tables, const Problem& problem,
                    gpu::Workspace* workspace);

}  // namespace smm
