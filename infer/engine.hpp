#pragma once

#include <span>

#include "core/lp/changes.hpp"
#include "core/support/arena.hpp"
#include "core/support/budget.hpp"
#include "smm/solver.hpp"

namespace smm {

/// What an engine borrows from its solver, which outlives it.
struct Job {
  const Problem& problem;
  const Options& options;
  const Team& team;
  Budget& budget;
  Arena& arena;
};

/// Walks to a claim, and gives the evidence for it in the user's units. It proves nothing: that is
/// the solver's part. Multipliers are for this member's rows.
class Engine {
 public:
  virtual ~Engine() = default;

  /// The next walk begins at x; an empty x is the plain start. It must stay valid until then.
  virtual void start_at(std::span<const double> x) = 0;
  /// Begins a solve. It `goes_on` if the last one was cut short.
  virtual void begin(const Changes& changes, bool goes_on) = 0;
  /// Returns a verdict that is yet to be proven, or why it has stopped without one.
  virtual Status walk() = 0;
  /// The proof of the claim has failed: the next walk takes more care. False if it cannot.
  virtual bool take_more_care(Status claim) = 0;
  /// With a ray in hand any feasible point will do, so the rest of this solve has no cost.
  virtual void drop_cost() = 0;

  virtual void write_point(std::span<double> x) = 0;
  virtual void write_duals(std::span<double> duals) = 0;
  /// Entries below `noise`, relative to the largest in scaled units, become zero.
  virtual void write_farkas(double noise, std::span<double> farkas) = 0;
  virtual void write_ray(double noise, std::span<double> ray) = 0;
  /// After a walk without a verdict: a point that may be feasible. False if there is none.
  virtual bool write_best_point(std::span<double> x) = 0;

  /// How many claims of this solve have failed though they were refined.
  virtual int failures() const = 0;
};

}  // namespace smm
