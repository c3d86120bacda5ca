#pragma once

#include <span>
#include <vector>

#include "core/simplex/tableau.hpp"
#include "smm/basis.hpp"

namespace smm {

/// From a point and duals that are all but optimal to a basis that is, after Megiddo. It first
/// takes a basis of the variables that lie between their bounds. Dual pushes then bring the reduced
/// costs of basic variables to zero, and primal ones the nonbasic variables to their bounds. Each
/// push keeps both solutions optimal, and is one step.
class Crossover {
 public:
  /// The tableau must have loaded the problem. The vectors are in the user's units.
  Crossover(Tableau& tableau, const LpView& problem, std::span<const double> x,
            std::span<const double> duals);

  /// False if the budget ran out; the next call goes on from there.
  bool run(Budget& budget);
  Basis basis() const;

 private:
  enum class Phase { basis, dual, primal };

  bool is_basic(int v) const { return variables_.side[v] == Side::basic; }
  /// `loose` if it is on neither bound.
  Side side_of(int v) const;
  void make_complementary(int v);
  void offer_basis();
  void begin(Phase phase);
  /// These two are false, with nothing done, if the factors must first be renewed.
  bool push_reduced_cost(int v);
  bool push_value(int v);
  bool has_drifted(double row_pivot, double column_pivot);
  void exchange(int row, int entering, double row_pivot, double column_pivot);
  bool report(Budget& budget);

  Tableau& tableau_;
  Tableau::Variables& variables_;
  // By variable.
  std::vector<double> values_;
  std::vector<double> reduced_costs_;
  std::vector<double> weights_;  // Its distance from its bounds over its reduced cost.
  std::vector<int> queue_;       // Those to be pushed, from the last.
  std::vector<double> point_;
  Phase phase_ = Phase::basis;
};

}  // namespace smm
