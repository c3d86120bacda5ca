#include "core/lp/presolve/undo_log.hpp"

#include <cmath>

namespace smm {
namespace {

std::int8_t side_for(double reduced_cost) { return reduced_cost < 0.0 ? 1 : -1; }

// Where something rests on a side that the row gave it, the row is active in its place.
void give_back(const UndoLog::Record& record, std::int8_t& side, double& multiplier,
               const UndoLog::Solution& solution) {
  if (side == 0 || !(side < 0 ? record.gave_lower : record.gave_upper)) return;
  solution.row_sides[record.row] = static_cast<std::int8_t>(record.pivot > 0.0 ? side : -side);
  solution.duals[record.row] = multiplier / record.pivot;
  multiplier = 0.0;
  side = 0;
}

}  // namespace

// Each record removes a row or a column.
UndoLog::UndoLog(const Matrix& sizes, Arena& arena)
    : records_(arena.take<Record>(static_cast<std::size_t>(sizes.rows()) + sizes.columns())),
      entry_limit_(static_cast<int>(2 * sizes.values().size() + 1)),
      entries_(3 * sizes.values().size() + sizes.columns() + 1, arena) {}

double UndoLog::reduced_cost(const Record& record, const Solution& solution) const {
  double rest = record.cost;
  for (int e = record.entries.begin; e < record.entries.end; ++e)
    rest -= entries_.values[e] * solution.duals[entries_.indices[e]];
  return rest;
}

// The row's dual grows until each of its columns has a reduced cost that suits the end at which it
// was forced. The last to get there becomes basic.
void UndoLog::undo_forcing_row(const Record& record, const Solution& solution) const {
  double dual = 0.0;
  int last = -1;
  for (int e = record.entries.begin; e < record.entries.end; ++e) {
    const double needed = solution.reduced_costs[entries_.indices[e]] / entries_.values[e];
    if (record.side * needed >= record.side * dual) continue;
    dual = needed;
    last = entries_.indices[e];
  }
  if (last < 0) return;
  for (int e = record.entries.begin; e < record.entries.end; ++e)
    solution.reduced_costs[entries_.indices[e]] -= dual * entries_.values[e];
  solution.reduced_costs[last] = 0.0;
  solution.column_sides[last] = 0;
  solution.duals[record.row] = dual;
  solution.row_sides[record.row] = record.side;
}

void UndoLog::undo(const Solution& solution) const {
  for (int k = count_ - 1; k >= 0; --k) {
    const Record& record = records_[k];
    switch (record.kind) {
      case Kind::fixed_column: {
        const double cost = solution.reduced_costs[record.column] = reduced_cost(record, solution);
        solution.column_sides[record.column] = record.side != 0 ? record.side : side_for(cost);
        break;
      }
      case Kind::bound_row:
        give_back(record, solution.column_sides[record.column],
                  solution.reduced_costs[record.column], solution);
        break;
      case Kind::parallel_row:
        give_back(record, solution.row_sides[record.column], solution.duals[record.column],
                  solution);
        break;
      case Kind::forcing_row:
        undo_forcing_row(record, solution);
        break;
      case Kind::substitution: {
        // The rest of the row is its side less pivot times the column.
        std::int8_t& side = solution.row_sides[record.row];
        double& dual = solution.duals[record.row];
        solution.column_sides[record.column] =
            static_cast<std::int8_t>(record.pivot > 0.0 ? -side : side);
        solution.reduced_costs[record.column] = -record.pivot * dual;
        dual += reduced_cost(record, solution) / record.pivot;
        side = record.side != 0 ? record.side : side_for(dual);
        break;
      }
    }
  }
}

}  // namespace smm
