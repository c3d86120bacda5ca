#include "infer/option_names.hpp"

#include <array>

namespace smm {

std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 8> kNames{"optimal",    "infeasible", "unbounded",
                                                   "stalled",    "inaccurate", "time_limit",
                                                   "step_limit", "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view to_string(Guide guide) {
  constexpr std::array<std::string_view, 3> kNames{"network", "exact", "edge"};
  return kNames.at(static_cast<std::size_t>(guide));
}

std::string_view to_string(Method method) {
  constexpr std::array<std::string_view, 4> kNames{"automatic", "simplex", "surface", "interior"};
  return kNames.at(static_cast<std::size_t>(method));
}

std::string_view to_string(Walk walk) {
  constexpr std::array<std::string_view, 3> kNames{"automatic", "primal", "dual"};
  return kNames.at(static_cast<std::size_t>(walk));
}

std::string_view to_string(Start start) {
  constexpr std::array<std::string_view, 4> kNames{"plain", "previous", "network", "given"};
  return kNames.at(static_cast<std::size_t>(start));
}

}  // namespace smm
