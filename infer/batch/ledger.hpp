#pragma once

#include <algorithm>
#include <cstddef>

namespace smm {

/// Weighs the work on the core against what the loop would have needed for the same scenarios. The
/// core may spend what it has saved, and a small stake besides. So it can never lose much.
class Ledger {
 public:
  /// A call has brought so many scenarios.
  void note_call(std::size_t scenarios) { asked_ += static_cast<double>(scenarios); }
  void note_core(double work, std::size_t solved) {
    work_ += work;
    solved_ += static_cast<double>(solved);
    // Old savings must not pay for a family that has changed.
    if (solved_ < 2.0 * kRemembered) return;
    for (double* sum : {&work_, &solved_, &asked_}) *sum *= 0.5;
  }

  /// How many times as quick the core has been, and at least 1.
  double lead_over(double loop_work) const {
    return work_ > 0.0 ? std::max(loop_work * solved_ / work_, 1.0) : 1.0;
  }

  /// Whether the core may do that work too, if the loop needs `loop_work` for a scenario. `begun`
  /// counts the scenarios that the core has on their way, each by how far it has come.
  /// Once it has been refused, it must have half of its stake back, since each change costs work.
  bool allows(double work, double loop_work, double begun) {
    const double stake = (is_refused_ ? 0.5 : 1.0) * kStake * asked_;
    const bool is_allowed = work_ + work <= loop_work * (kTrust * (solved_ + begun) + stake);
    is_refused_ = !is_allowed && work_ > 0.0;
    return is_allowed;
  }

 private:
  // The two count their work in different ways, so the core must seem to win by this much.
  static constexpr double kTrust = 0.55;
  static constexpr double kStake = 0.04;
  static constexpr double kRemembered = 4096.0;

  bool is_refused_ = false;
  double asked_ = 0.0;
  double work_ = 0.0;
  double solved_ = 0.0;
};

}  // namespace smm
