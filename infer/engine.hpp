#pragma once

#include <optional>
#include <span>

#include "core/lp/lp_view.hpp"
#include "core/proof/checker.hpp"
#include "core/support/arena.hpp"
#include "core/support/budget.hpp"
#include "smm/solver.hpp"

namespace smm {

/// What an engine borrows from its solver, which outlives it.
struct Job {
  const Problem& problem;
  const Options& options;
  Budget& budget;
  ProofChecker& checker;  ///< To ask whether a point is feasible.
  Arena& arena;
  std::span<double> scratch;  ///< A value for each column.
};

/// What a network knows beside the basis that it has guessed: for each column and then each row, or
/// empty.
struct Hints {
  std::span<const double> multipliers = {};  ///< About how large each will be.
  std::span<const char> is_sure = {};        ///< Whether there is little doubt of its side.
};

/// Where a walk begins: on a basis, else at a point, else at the plain start.
struct Origin {
  std::optional<BasisView> basis = {};
  std::span<const double> point = {};
  /// Only with a predicted basis: its active rows, and then others that may well become so. An
  /// engine may move to such a basis from its own, and need not reach it exactly.
  std::optional<std::span<const int>> watched = {};
  /// With a basis that is a guess: its rows and the next best, the likeliest first, and their
  /// sides.
  std::span<const int> ranked_rows = {};
  std::span<const std::int8_t> ranked_sides = {};
  Hints hints = {};

  bool is_plain() const { return !basis && point.empty(); }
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
  /// The next solve begins there. What it refers to must stay valid until `begin`.
  virtual void start(const Origin& origin) = 0;
  /// Begins a solve. It `goes_on` if the last one was cut short.
  virtual void begin(const Changes& changes, bool goes_on) = 0;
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

 protected:
  ~Engine() = default;  // Engines live in the arena.
};

}  // namespace smm
