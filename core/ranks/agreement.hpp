#pragma once

#include <array>

#include "core/ranks/team.hpp"
#include "core/support/fingerprint.hpp"
#include "core/support/stop.hpp"

namespace smm {

/// Whether every member has this fingerprint. All get the same answer.
inline bool all_agree(const Team& team, const Fingerprint& fingerprint) {
  // In halves, which a double holds exactly. The maximum of the negatives gives the minimum.
  const auto high = static_cast<double>(fingerprint.value() >> 32U);
  const auto low = static_cast<double>(fingerprint.value() & 0xffffffffU);
  std::array extremes{high, -high, low, -low};
  team.max(extremes);
  return extremes[0] == -extremes[1] && extremes[2] == -extremes[3];
}

/// Whether any member should stop. All get the same answer, so all can throw Stopped.
inline bool is_stopping(const Team& team, const StopRequest& should_stop) {
  return team.max(should_stop() ? 1.0 : 0.0) > 0.0;
}

}  // namespace smm
