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

inline std::optional<Method> method_named(std::string_view name) {
  for (const Method method :
       {Method::automatic, Method::simplex, Method::surface, Method::interior}) {
    if (name == to_string(method)) return method;
  }
  return std::nullopt;
}

inline std::optional<Walk> walk_named(std::string_view name) {
  for (const Walk walk : {Walk::automatic, Walk::primal, Walk::dual}) {
    if (name == to_string(walk)) return walk;
  }
  return std::nullopt;
}

/// Never Start::given, which a word alone cannot ask for.
inline std::optional<Start> start_named(std::string_view name) {
  for (const Start start : {Start::plain, Start::previous, Start::network}) {
    if (name == to_string(start)) return start;
  }
  return std::nullopt;
}

}  // namespace smm
