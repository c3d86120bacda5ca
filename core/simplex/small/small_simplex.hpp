#pragma once

#include <cassert>
#include <utility>

#include "core/lp/engine.hpp"
#include "core/lp/row_sweep.hpp"
#include "core/simplex/small/small_tableau.hpp"

namespace smm {

/// A cold solve of a problem with a few columns, by the dual walk on a SmallTableau. It claims
/// nothing but an optimum. At the first trouble it gives up, and another engine starts over.
class SmallSimplex final : public Engine {
 public:
  SmallSimplex(const Job& job, RowScan& scan);

  static bool suits(const Matrix& matrix);
  static double bytes_needed(const Matrix& matrix);

  /// It takes no guess but the plain one, and can go on only with the same problem.
  void start(const Changes& changes, const Guess& guess) override;
  void resume(const Changes& changes, bool /*goes_on*/) override {
    is_usable_ = is_usable_ && !changes.any();
  }
  Status walk() override;
  bool take_more_care(Status claim, Flaw /*flaw*/) override {
    return claim == Status::optimal && !std::exchange(refines_, true);
  }

  void write_point(std::span<double> x) override { std::ranges::copy(point_, x.begin()); }
  void write_duals(std::span<double> duals) override { tableau_.write_duals(duals, refines_); }
  bool write_best_point(std::span<double> /*x*/) override { return false; }
  void write_basis(Basis& basis) override { tableau_.write_basis(basis); }

  // These follow only the claims that it never makes.
  void drop_cost() override { assert(false); }
  void write_farkas(double /*noise*/, std::span<double> /*farkas*/) override { assert(false); }
  void write_ray(double /*noise*/, std::span<double> /*ray*/) override { assert(false); }

 private:
  bool report();
  bool watch_more();

  SmallTableau tableau_;
  Budget& budget_;
  RowSweep* sweep_ = nullptr;  // Unless the tableau holds all rows.
  std::span<double> point_;
  bool is_usable_ = false;
  bool refines_ = false;
};

}  // namespace smm
