#pragma once

#include <optional>

#include "core/lp/guess.hpp"

namespace smm {

/// A way to begin a walk. A start reads the problem and makes a guess, and that is all: it proves
/// nothing, and a bad guess costs only steps. It does not allocate.
class Starter {
 public:
  /// The guess is valid until the next call. A start that has no idea gives the plain one.
  /// Nothing if the budget ran out. A call that `goes_on` then keeps the work done, needs the same
  /// problem, and ends with the same guess.
  virtual std::optional<Guess> guess(bool goes_on) = 0;

 protected:
  ~Starter() = default;
};

/// From the problem alone: each engine takes the basis that is cheapest for it.
class CrashStart final : public Starter {
 public:
  std::optional<Guess> guess(bool /*goes_on*/) override { return Guess{}; }
};

}  // namespace smm
