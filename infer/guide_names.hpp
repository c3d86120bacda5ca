#pragma once

#include <optional>
#include <string_view>

#include "smm/solver.hpp"

namespace smm {

/// The reverse of to_string.
inline std::optional<Guide> guide_named(std::string_view name) {
  for (const Guide guide : {Guide::network, Guide::exact, Guide::edge}) {
    if (name == to_string(guide)) return guide;
  }
  return std::nullopt;
}

}  // namespace smm
