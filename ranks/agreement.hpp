#pragma once

#include <array>

#include "core/support/fingerprint.hpp"
#include "core/support/stop.hpp"
#include "ranks/communicator.hpp"

namespace smm {

/// Whether every rank has this fingerprint. All get the same answer.
inline bool all_agree(const Communicator& world, const Fingerprint& fingerprint) {
  // In halves, which a double holds exactly. The maximum of the negatives gives the minimum.
  const auto high = static_cast<double>(fingerprint.value() >> 32U);
  const auto low = static_cast<double>(fingerprint.value() & 0xffffffffU);
  std::array extremes{high, -high, low, -low};
  world.max(extremes);
  return extremes[0] == -extremes[1] && extremes[2] == -extremes[3];
}

/// Whether any rank should stop. All get the same answer, so all can throw Stopped.
inline bool is_stopping(const Communicator& world, const StopRequest& should_stop) {
  return world.max(should_stop() ? 1.0 : 0.0) > 0.0;
}

}  // namespace smm
