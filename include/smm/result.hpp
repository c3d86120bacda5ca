#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "smm/basis.hpp"
#include "smm/status.hpp"

namespace smm {

/// How a walk begins.
enum class Start {
  plain,     ///< From the problem alone.
  previous,  ///< Where the last solve ended.
  network,   ///< Where the model points.
  given,     ///< At the user's point or basis.
};

/// The enumerator's name.
std::string_view to_string(Start start);

/// A vector that does not belong to the status is empty.
struct Result {
  Status status = Status::stalled;
  /// At x, in the problem's own sense and with its constant. NaN where x is empty.
  double objective = 0.0;
  /// The optimum, the start of the ray, or else the best feasible point so far.
  /// Empty where no feasible point is known.
  std::vector<double> x;
  /// Optimal: the change of the objective per unit of each row's right-hand side.
  std::vector<double> duals;
  /// Optimal: cost - matrix' duals.
  std::vector<double> reduced_costs;
  /// Infeasible: a multiplier y per row, positive on a lower and negative on an upper side. The
  /// rows demand more of y' matrix x than any x within its bounds gives. All zero where the two
  /// sides of one row or column cross, which is proof enough.
  std::vector<double> farkas;
  /// Unbounded: a direction from x that stays feasible and improves the objective for ever.
  std::vector<double> ray;
  Steps steps;
  /// From the problem to the checked proof. The first solve includes the set-up.
  double seconds = 0.0;
  /// Where the walk has ended, whatever the status.
  Basis basis = {};
  Start start = Start::plain;
  /// A count of operations, roughly in processor cycles. Unlike `seconds`, it can be repeated.
  double work = 0.0;
  /// How many looks the start network has taken.
  int looks = 0;
  /// The steps that a network chose among several candidates. Where one is far ahead, it is taken
  /// unscored.
  std::int64_t scored_steps = 0;
  /// The largest miss of a row by x. NaN where x is empty.
  double violation = 0.0;
  /// What ran last, such as "surface" or "simplex, sparse". The text lives as long as the program.
  std::string_view method = {};
};

}  // namespace smm
