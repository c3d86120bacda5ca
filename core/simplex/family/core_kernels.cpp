// One walk on a family's core: its start, its phases, and the refinement at its end.
#include "core/simplex/family/core_walk.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simplex/family/core_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/simplex/family/core_steps-inl.hpp"
#include "core/simplex/family/pivot_block-inl.hpp"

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

double resting_value(std::int8_t side, double lower, double upper) {
  const double value = side > 0 ? upper : lower;
  return std::isfinite(value) ? value : std::min(std::max(0.0, lower), upper);
}

// On the tableau as it is, with the nonbasic variables on walk.sides.
void stand_on_sides(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  for (CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k) {
      const int number = each->numbers[k];
      const double lower = each->lower[k] = walk.scenario.lower[number];
      const double upper = each->upper[k] = walk.scenario.upper[number];
      each->values[k] = resting_value(walk.sides[number], lower, upper);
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

// The exchanges leave the point where it is. The nonbasic variables then move to their sides.
void stand_on_ranked(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  BlockElimination(vertex).run();
  const Variables& rows = vertex.rows;
  const Variables& columns = vertex.columns;
  for (int k = 0; k < vertex.tableau.block_exchanges(); ++k) {
    for (const auto part :
         {&Variables::values, &Variables::lower, &Variables::upper, &Variables::weights})
      std::swap((rows.*part)[walk.rows.block.indices[k]],
                (columns.*part)[walk.columns.block.indices[k]]);
  }
  vertex.tableau.follow_exchanges(walk.columns, vertex.costs);
  for (const auto [number, rank, side] : walk.start) {
    const bool is_row = number < rows.size;
    const int pivot =
        is_row ? walk.rows.block.pivots[number] : walk.columns.block.pivots[number - rows.size];
    if (is_row != (pivot >= 0)) continue;
    const int j = is_row ? walk.columns.block.indices[pivot] : number - rows.size;
    const double value = resting_value(side, columns.lower[j], columns.upper[j]);
    if (value != columns.values[j])
      vertex.tableau.add_column(j, value - std::exchange(columns.values[j], value));
  }
  vertex.tableau.sum_columns().add_to(rows.values, 1.0);
}

void take_start(CoreVertex& vertex) {
  CoreWalk& walk = vertex.walk;
  if (walk.is_central) {
    stand_on_centre(vertex);
    if (!walk.start.empty()) stand_on_ranked(vertex);
  } else {
    note_sides(vertex);
    stand_on_sides(vertex);
  }
  walk.is_central = false;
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
  walk.start.clear();
  walk.kept_weights.assign(walk.core->size(), 1.0);
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (std::size_t k = 0; k < each->numbers.size(); ++k) {
      const int number = each->numbers[k];
      const bool is_basic = each == &walk.rows;
      const bool was_basic = number < vertex.rows.size;
      walk.kept_weights[number] = each->weights[k];
      if (is_basic != was_basic || (!is_basic && each->values[k] != walk.scenario.values[number]))
        walk.start.push_back(
            {number, is_basic ? RankedVariable::kClear : -RankedVariable::kClear, each->side(k)});
    }
  }
  walk.forget_exchanges();
  std::copy_n(walk.kept_weights.begin(), vertex.rows.size, vertex.rows.weights);
  std::copy_n(walk.kept_weights.begin() + vertex.rows.size, vertex.columns.size,
              vertex.columns.weights);
  stand_on_centre(vertex);
  stand_on_ranked(vertex);
}

Status walk(CoreWalk& walk, Budget& budget) {
  walk.steps = 0;
  walk.blocked = -1;
  walk.work = kVariableWork * (walk.rows.size + walk.columns.size);
  CoreVertex vertex(walk, budget);
  take_start(vertex);
  bool is_refined = false;
  for (int phase = 0; phase < kMostPhases;) {
    const bool is_feasible = vertex.score_rows() < 0;
    if (is_feasible && vertex.score_columns() < 0) {
      if (std::exchange(is_refined, true) ||
          vertex.tableau.exchanges() + vertex.tableau.block_exchanges() <= kUnrefinedExchanges)
        return Status::optimal;
      refine(vertex);
      continue;
    }
    is_refined = false;
    const std::optional<Status> end =
        is_feasible ? PrimalPhase(vertex).run() : DualPhase(vertex).run();
    if (end == Status::stalled) {
      shorten(vertex);
      continue;
    }
    if (end) return *end;
    ++phase;
  }
  return Status::inaccurate;
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(CoreKernels, core_kernels, walk)
