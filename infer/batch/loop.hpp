#pragma once

#include <memory>
#include <optional>

#include "core/lp/shared_matrix.hpp"
#include "infer/batch/batch_call.hpp"
#include "infer/batch/start_choice.hpp"
#include "infer/solver_set_up.hpp"

namespace smm {

/// Solves scenarios on the whole problem, one after another, as a user's loop would.
/// For threads it cuts them into *chains*, at places that depend only on counted work.
class Loop {
 public:
  /// The first solve begins as the snapshot says.
  Loop(const Matrix& matrix, Snapshot snapshot);
  /// It stands on the same basis.
  Loop(const Loop& other);

  /// Given the central basis, those that have a start of their own take it.
  void solve(std::span<const Pending> scenarios, BatchCall& call,
             const CentralBasis* central = nullptr);
  /// Of a scenario that is none of the call's. Nothing if the call is stopped.
  std::optional<Basis> find_basis(const Scenario& scenario, BatchCall& call);
  /// Of the optima so far.
  std::ptrdiff_t most_basic_columns() const { return most_basic_columns_; }
  /// The first optimum since the last call of the next function.
  const Basis& first_basis() const { return first_basis_; }
  /// 1 for each column and row that has entered or left the basis since the last call.
  Basis take_changed_walls();

  const Matrix& matrix() const { return snapshot_.set_up.shared->matrix; }
  const Options& options() const { return snapshot_.options; }
  /// The mean work of going from a scenario to the next, and how many such solves it has seen.
  double usual_work() const { return starts_.usual_work(); }
  std::size_t measured() const { return starts_.measured(); }
  /// As if it had seen so many solves of that work.
  void expect(double work, std::size_t solves) { starts_.expect_of_previous(work, solves); }
  /// Of all solves so far.
  double total_work() const { return total_work_; }
  /// So many scenarios in a row make up for the start of a chain. That costs less if they have
  /// starts of their own.
  std::size_t chain_length(bool has_starts = false) const;

 private:
  struct Chain {
    std::optional<Solver> solver;
    std::optional<std::size_t> next;  ///< The scenario that follows its last.
  };

  Snapshot standing() const;
  static Solver& load(const Scenario& scenario, const Snapshot& start, Chain& chain,
                      TaskRunner& runner);
  void note_basis(const Basis& basis);
  double work_of(const Result& result) const;

  Snapshot snapshot_;
  Chain chain_;  // The last one, from which all go on.
  StartChoice starts_;
  RecentMean first_;  // The work of the first solve of a new chain.
  double total_work_ = 0.0;
  std::ptrdiff_t most_basic_columns_ = 0;  // These three follow the first chain.
  Basis first_basis_;
  Basis has_changed_;
};

}  // namespace smm
