// One walk on a family's core: its start, its phases, and the refinement after each.
#include "core/simplex/family/core_walk.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simplex/family/core_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/simplex/family/core_steps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// The perturbation is gone after one phase of each kind. Phases that go on are chasing rounding.
constexpr int kMostPhases = 8;
// So many exchanges leave too little rounding to be worth a refinement.
constexpr int kUnrefinedExchanges = 50;
// Cycles for each variable: of a walk's own passes, and of a refinement's.
constexpr double kVariableWork = 20.0;
constexpr double kRefinementWork = 8.0;

// The residuals in the central tableau, taken through the exchanges, correct the basic values.
void refine_values(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  const int rows = vertex.rows.size;
  AlignedVector& misses = walk.by_number = walk.scenario.values;
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k)
      misses[each->numbers[k]] -= each->values[k];
  }
  for (int j = 0; j < std::ssize(walk.columns.numbers); ++j) {
    if (misses[rows + j] != 0.0)
      vertex.tableau.add_central(walk.core->columns(), j, -misses[rows + j], misses.data());
  }
  vertex.tableau.follow_exchanges(walk.rows, misses.data());
  for (int i = 0; i < rows; ++i) vertex.rows.values[i] += misses[i];
}

void refine_reduced_costs(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  AlignedVector& misses = walk.by_number = walk.scenario.reduced_costs;
  for (std::size_t j = 0; j < walk.columns.numbers.size(); ++j)
    misses[walk.columns.numbers[j]] -= vertex.costs[j];
  double* const of_columns = misses.data() + vertex.rows.size;
  for (int i = 0; i < std::ssize(walk.rows.numbers); ++i) {
    if (misses[i] != 0.0) vertex.tableau.add_central(walk.core->rows(), i, misses[i], of_columns);
  }
  vertex.tableau.follow_exchanges(walk.columns, of_columns);
  for (int j = 0; j < vertex.columns.size; ++j) vertex.costs[j] += of_columns[j];
}

void refine(CoreVertex& vertex) {
  refine_values(vertex);
  refine_reduced_costs(vertex);
  vertex.walk.work += kRefinementWork * (vertex.rows.size + vertex.columns.size);
}

void stand_on_centre(CoreVertex& vertex) {
  const CoreScenario& scenario = vertex.walk.scenario;
  for (const auto& [variables, first] :
       {std::pair(vertex.rows, 0), std::pair(vertex.columns, vertex.rows.size)}) {
    std::copy_n(scenario.values.begin() + first, variables.size, variables.values);
    std::copy_n(scenario.lower.begin() + first, variables.size, variables.lower);
    std::copy_n(scenario.upper.begin() + first, variables.size, variables.upper);
  }
  std::copy_n(scenario.reduced_costs.begin() + vertex.rows.size, vertex.columns.size, vertex.costs);
}

// On the tableau as it is, with the nonbasic variables on walk.sides.
void stand_on_sides(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  for (CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k) {
      const int number = each->numbers[k];
      const double lower = each->lower[k] = walk.scenario.lower[number];
      const double upper = each->upper[k] = walk.scenario.upper[number];
      const double side = walk.sides[number] > 0 ? upper : lower;
      each->values[k] = std::isfinite(side) ? side : std::min(std::max(0.0, lower), upper);
    }
  }
  std::fill_n(vertex.rows.values, vertex.rows.size, 0.0);
  std::fill_n(vertex.costs, vertex.columns.size, 0.0);
  refine(vertex);
}

void note_sides(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  walk.sides.assign(vertex.rows.size + vertex.columns.size, 0);
  for (std::size_t j = 0; j < walk.columns.numbers.size(); ++j)
    walk.sides[walk.columns.numbers[j]] = walk.columns.side(j);
}

// Gaussian elimination. Short columns go first, and pivots are weighed against the length of their
// rows, so that little fills in. A variable that finds no pivot stays as it is.
void change_basis(CoreVertex& vertex, std::span<const ChangedWall> changes) {
  CoreWalk& walk = vertex.walk;
  double* const leaves = vertex.rows.scores;
  std::fill_n(leaves, vertex.rows.size, 0.0);
  std::vector<std::pair<int, int>> entering;
  for (const auto [wall, side] : changes) {
    const int number = walk.core->number_of(wall);
    const int q = number - vertex.rows.size;
    if (side == 0 && q >= 0) entering.emplace_back(walk.core->columns().lines.blocks_of(q), q);
    if (side == 0 || number < 0) continue;
    walk.sides[number] = side;
    if (q < 0) leaves[number] = 1.0 / (1.0 + walk.core->rows().lines.blocks_of(number));
  }
  std::ranges::sort(entering);
  for (const auto& [length, q] : entering) {
    if (!vertex.can_go_on()) return;
    const Blocks column = vertex.tableau.column(q);
    Greatest largest;
    column.for_each([&](int i, int k, Vector entries) HWY_ATTR {
      largest.offer(hn::Mul(hn::Abs(entries), load(leaves + i)), k);
    });
    const int in_column = largest.position();
    if (in_column < 0 || std::abs(column.values[in_column]) < kLeastMovePivot) continue;
    const int r = column.index_at(in_column);
    const Blocks row = vertex.tableau.row(r);
    const Pivot pivot{row, row.position_of(q), column, in_column};
    if (!pivot.is_sound()) continue;
    vertex.tableau.exchange(row, pivot.in_row, column, in_column);
    leaves[r] = 0.0;
    walk.work +=
        0.5 * (CoreVertex::kStepWork + CoreVertex::kPivotBlockWork * (row.count + column.count));
  }
}

void take_start(CoreVertex& vertex, std::span<const ChangedWall> changes) {
  CoreWalk& walk = vertex.walk;
  const bool is_central = std::exchange(walk.is_central, false);
  if (is_central) stand_on_centre(vertex);
  if (!is_central || !changes.empty()) {
    note_sides(vertex);
    change_basis(vertex, changes);
    stand_on_sides(vertex);
  }
  Vector largest = zeros();
  for (const Variables& each : {vertex.rows, vertex.columns}) {
    for (int j = 0; j < each.size; j += kLanes)
      largest = hn::Max(largest, hn::Abs(load(each.values + j)));
  }
  walk.value_unit = max_of(largest) > 0.0 ? max_of(largest) : 1.0;
}

// Goes from the central basis straight to the present one. The pricing weights stay.
void shorten(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  note_sides(vertex);
  std::vector<ChangedWall> changes;
  std::vector<double> weights(walk.sides.size());
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k) {
      const int number = each->numbers[k];
      weights[number] = each->weights[k];
      if ((number < vertex.rows.size) != (each == &walk.rows))
        changes.push_back({walk.core->wall_of(number), walk.sides[number]});
    }
  }
  walk.forget_exchanges();
  change_basis(vertex, changes);
  stand_on_sides(vertex);
  for (CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k)
      each->weights[k] = weights[each->numbers[k]];
  }
  vertex.reviewed_work = walk.work;
}

Status walk(CoreWalk& walk, std::span<const ChangedWall> start, Budget& budget) {
  walk.steps = 0;
  walk.blocked = -1;
  walk.work = kVariableWork * (walk.rows.size + walk.columns.size);
  CoreVertex vertex(walk, budget);
  take_start(vertex, start);
  for (int phase = 0; phase < kMostPhases;) {
    const bool is_feasible = vertex.score_rows() < 0;
    if (is_feasible && vertex.score_columns() < 0) return Status::optimal;
    const std::optional<Status> end =
        is_feasible ? PrimalPhase(vertex).run() : DualPhase(vertex).run();
    if (end == Status::stalled) {
      shorten(vertex);
      continue;
    }
    if (end) return *end;
    if (vertex.tableau.exchanges() > kUnrefinedExchanges) refine(vertex);
    ++phase;
  }
  return Status::inaccurate;
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(CoreKernels, core_kernels, walk)
