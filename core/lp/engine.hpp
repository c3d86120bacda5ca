#pragma once

#include <algorithm>
#include <span>
#include <string_view>

#include "core/lp/changes.hpp"
#include "core/lp/flaw.hpp"
#include "core/lp/guess.hpp"
#include "core/support/arena.hpp"
#include "core/support/budget.hpp"
#include "smm/basis.hpp"

namespace smm {

/// What an engine borrows from its solver, which outlives it.
struct Job {
  const Problem& problem;
  Budget& budget;
  Arena& arena;
};

/// How much a walk still has to mend.
struct Remainder {
  std::string_view phase;  ///< Empty if it cannot say.
  int infeasibilities = 0;
};

/// Steps after which a guide is taken to be creeping. Good ones take about one per row and column.
inline std::int64_t patience_for(std::int64_t rows, std::int64_t columns) {
  return 1000 + 30 * (columns + std::min(rows, 10 * columns));
}

/// People read the answer to a problem of so few columns, and want 3 rather than
/// 2.9999999999999996. Those to larger ones may be refined only if their proof fails.
inline constexpr int kReadableColumns = 8;

/// Walks to a claim, and gives the evidence for it in the user's units. It proves nothing: that is
/// the solver's part.
class Engine {
 public:
  /// Takes in the changes, and begins at the guess, which must stay valid until the walk ends.
  virtual void start(const Changes& changes, const Guess& guess) = 0;
  /// Takes in the changes, and begins where it stands. With `goes_on` this is still the same walk:
  /// it was cut short, or its problem has been repaired.
  virtual void resume(const Changes& changes, bool goes_on) = 0;
  /// Returns a verdict that is yet to be proven, or why it has stopped without one.
  virtual Status walk() = 0;
  /// The proof of the claim has failed: the next walk takes more care. False if it cannot. The flaw
  /// is that of an optimum.
  virtual bool take_more_care(Status claim, Flaw flaw) = 0;
  /// With a ray in hand any feasible point will do, so the rest of this solve has no cost.
  virtual void drop_cost() = 0;

  virtual void write_point(std::span<double> x) = 0;
  /// They come as zeros: a tall problem has few others, and many rows to clear.
  virtual void write_duals(std::span<double> duals) = 0;
  /// Entries below `noise`, relative to the largest in scaled units, become zero.
  virtual void write_farkas(double noise, std::span<double> farkas) = 0;
  virtual void write_ray(double noise, std::span<double> ray) = 0;
  /// After the claim of infeasibility: by how much the point passes each other row that no step can
  /// mend, as a redundant equality with a rounded side. False, with nothing written, if it cannot
  /// say.
  virtual bool write_forced_misses(std::span<double> /*by_row*/) { return false; }
  /// After a walk without a verdict: a point that may be feasible. False if there is none.
  virtual bool write_best_point(std::span<double> x) = 0;
  /// The basis comes with its sizes.
  virtual void write_basis(Basis& basis) = 0;

  /// Whether the last claim stands on a factorisation that is worth refining with. Only then may
  /// the next two be called.
  virtual bool can_correct() const { return false; }
  /// The move that changes the active rows by so much, and keeps to the active bounds.
  virtual void correct_point(std::span<const double> /*by_row*/, std::span<double> /*move*/) {}
  /// The duals, which come as zeros, for these costs of the basic columns.
  virtual void correct_duals(std::span<const double> /*costs*/, std::span<double> /*duals*/) {}

  /// Whether it works in more digits than a double's. The next two then complete the last vector
  /// that it has written by column, and by row.
  virtual bool is_precise() const { return false; }
  virtual std::span<const double> column_tail() const { return {}; }
  virtual std::span<const double> row_tail() const { return {}; }

  /// May be asked whenever the budget is.
  virtual Remainder remainder() const { return {}; }

 protected:
  ~Engine() = default;  // Engines live in the arena.
};

}  // namespace smm
