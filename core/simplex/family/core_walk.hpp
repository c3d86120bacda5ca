#pragma once

#include <cstdint>
#include <vector>

#include "core/simplex/family/core.hpp"
#include "core/support/budget.hpp"
#include "core/support/instruction_set.hpp"

namespace smm {

/// The pivot rows, or the pivot columns, of the exchanges so far. Each changes the tableau by the
/// product of the two, so the central one is never written to, and all threads share it.
struct PivotLines : BlockLines {
  struct Block {
    int line;
    int number;
  };

  std::vector<std::vector<Block>> by_place;  ///< Over kPadding; the oldest come first.
  std::vector<int> pivots;                   ///< By line: the index of the pivot in it.
};

/// The rows, or the columns, of those exchanges that were made at once before all others. Their
/// block of the central tableau has been inverted.
struct PivotBlock {
  std::vector<int> indices;  ///< By pivot.
  std::vector<int> pivots;   ///< By index; or -1.
  AlignedVector inverse;     ///< A padded line for each pivot.
  AlignedVector demands;     ///< By pivot; zero between lines.
};

/// Scratch for the exchanges of a block.
struct EliminationRoom {
  std::vector<std::pair<float, int>> leaving;   ///< By slot: the rank and the row.
  std::vector<std::pair<float, int>> entering;  ///< Minus the rank, and the column.
  AlignedVector slots;                          ///< By row; or -1.
  AlignedVector weights;                        ///< By slot, like the next.
  std::vector<int> pivots;
  std::vector<int> listed;
  AlignedVector factors;
};

/// The basic or the nonbasic variables of a scenario on the core.
struct CoreVariables {
  /// Of a nonbasic one, as in a Basis.
  std::int8_t side(std::size_t k) const {
    return values[k] > lower[k] && values[k] >= upper[k] ? 1 : -1;
  }

  /// Which variable stands in each place, as Core::number_of has it. All other arrays are padded.
  std::vector<int> numbers;
  int size = 0;
  AlignedVector values;
  AlignedVector lower;
  AlignedVector upper;
  AlignedVector weights;    ///< Devex's.
  AlignedVector scores;     ///< Of the pricing.
  AlignedVector perturbed;  ///< The basic values or the reduced costs, as the ratio test sees them.
  AlignedVector sums;       ///< Zero between steps.
  std::vector<int> pivoted;  ///< The last exchange that had its pivot in this line; or -1.
  PivotBlock block;
  PivotLines lines;  ///< With an entry for each of these variables.
};

/// A guess at how a variable stands.
struct RankedVariable {
  /// A variable is a candidate for an exchange unless its rank is so much in favour of its state.
  static constexpr float kDoubt = 1.0F;
  /// The rank of one that is surely basic.
  static constexpr float kClear = 8.0F;

  int number;
  float rank;        ///< The log odds of being basic.
  std::int8_t side;  ///< Where it rests otherwise, as in a Basis.
};

/// A scenario on the central basis, by number; padded.
struct CoreScenario {
  /// The padding is variables that are fixed at zero.
  void resize_for(const Core& core);

  AlignedVector values;
  AlignedVector lower;
  AlignedVector upper;
  AlignedVector reduced_costs;
  double cost_unit = 1.0;  ///< About the largest cost.
};

/// One scenario on the core: what the walk is given, where it ends, and its scratch.
struct CoreWalk {
  /// The most rows of a block, whose memory is the square of that.
  static constexpr int kLargestBlock = 2048;

  /// Sizes all for this core, and goes back to its central basis. Without this, the next walk
  /// begins where the last has ended, which must have been an optimum.
  void restart(const Core& central);
  /// After a restart: the next walk begins with these changes to the central basis.
  void rank_changes(std::span<const ChangedWall> changes);
  /// After a restart: no walk on this core will allocate.
  void reserve();
  /// The tableau and the variables' places are the central ones again.
  void forget_exchanges();

  const Core* core = nullptr;
  CoreScenario scenario;
  double most_work = kInfinity;  ///< Beyond this, or the next, the walk ends at `step_limit`.
  std::int64_t most_steps = INT64_MAX;
  int most_exchanges = INT32_MAX;  ///< After the block. With so many, it makes a new one.
  /// After a restart: the variables that may not stand as in the central basis.
  std::vector<RankedVariable> start;

  CoreVariables rows;
  CoreVariables columns;
  AlignedVector reduced_costs;
  double value_unit = 1.0;    ///< About the largest value.
  int blocked = -1;           ///< The row that cannot reach its side,
  double blocked_sign = 0.0;  ///< and its multiplier in the Farkas vector.
  std::int64_t steps = 0;
  double work = 0.0;

  bool is_central = true;
  double exchange_work = 0.0;          ///< What the exchanges after the block have cost the lines.
  std::vector<double> inverse_pivots;  ///< By exchange.
  AlignedVector factors;               ///< Likewise; zero between lines.
  std::vector<int> listed_exchanges;
  std::vector<std::int8_t> sides;                   ///< By number.
  AlignedVector kept_weights;                       ///< Likewise.
  std::vector<std::pair<int, double>> corrections;  ///< To the sums of a line.
  EliminationRoom elimination;
  AlignedVector by_number;
  AlignedVector shifts;  ///< Seeded numbers from 1 to 2, which part ties.
  AlignedVector breakpoints;
};

struct CoreKernels {
  /// The dual and primal simplex, with few safeguards: where in doubt, it claims `inaccurate`.
  /// For `infeasible`, the reduced costs become a Farkas vector. For `unbounded`, the values are
  /// those far along the ray.
  Status (*walk)(CoreWalk& walk, Budget& budget);
};

const CoreKernels& core_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
