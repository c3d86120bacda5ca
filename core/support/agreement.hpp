#pragma once

#include <array>

#include "core/support/fingerprint.hpp"
#include "core/support/team.hpp"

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

}  // namespace smm
