#pragma once

#include <memory>

#include "core/lp/engine.hpp"
#include "core/lp/wall_ranker.hpp"
#include "infer/starts/starter.hpp"

namespace smm {

/// A start that is known beforehand: the user's, or where an earlier solve has ended. It holds its
/// own copy, and guesses what it was given last.
class HeldStart final : public Starter {
 public:
  explicit HeldStart(const Job& job);

  void hold_plain() { guess_ = {}; }
  void hold_point(std::span<const double> x);
  void hold_basis(const BasisView& basis);
  /// Beside what it holds.
  void add_point(std::span<const double> x);
  /// Both about optimal. It allocates.
  void hold_solution(std::span<const double> x, std::span<const double> duals);

  std::optional<Guess> guess(bool /*goes_on*/) override { return guess_; }
  const Guess& held() const { return guess_; }
  /// The last point that it was given, if any. It may serve a solve that is cut short.
  std::span<const double> last_point() const { return has_point_ ? point_ : std::span<double>(); }

 private:
  const Problem& problem_;
  std::span<double> point_;
  std::span<std::int8_t> sides_;
  std::unique_ptr<WallRanker> ranker_;
  Guess guess_;
  bool has_point_ = false;
};

}  // namespace smm
