#pragma once

#include <algorithm>
#include <cstddef>

#include "smm/result.hpp"

namespace smm {

/// Of the recent values, mostly.
struct RecentMean {
  static constexpr std::size_t kRemembered = 64;

  void add(double sample) {
    value += (sample - value) / static_cast<double>(std::min(++count, kRemembered));
  }

  double value = 0.0;
  std::size_t count = 0;
};

/// Whether a loop's solves go on from the previous basis, or begin anew. That is quicker where one
/// optimum says little about the next. It takes the start that has needed less work, and now and
/// then tries the other.
class StartChoice {
 public:
  Start choose(bool may_try) const {
    const bool tries = may_try && credit_ > excess();
    return is_plain_better() != tries ? Start::plain : Start::previous;
  }
  /// Until it has been tried.
  void expect_of_plain(double work) { plain_.value = work; }
  void expect_of_previous(double work, std::size_t count) { previous_ = {work, count}; }
  void note(Start start, double work) {
    const bool was_trial = (start == Start::plain) != is_plain_better();
    (start == Start::plain ? plain_ : previous_).add(work);
    credit_ = was_trial ? 0.0 : credit_ + kTrialShare * work;
  }

  double usual_work() const { return (is_plain_better() ? plain_ : previous_).value; }
  std::size_t measured() const { return previous_.count + plain_.count; }

 private:
  // A trial may add this share to the work since the last, and counts as at least the second share
  // of a solve.
  static constexpr double kTrialShare = 0.02;
  static constexpr double kLeastExcess = 0.25;

  bool is_plain_better() const { return plain_.count > 0 && plain_.value < previous_.value; }
  double excess() const {
    return std::max(std::max(plain_.value, previous_.value) - usual_work(),
                    kLeastExcess * usual_work());
  }

  RecentMean previous_;
  RecentMean plain_;
  double credit_ = 0.0;
};

}  // namespace smm
