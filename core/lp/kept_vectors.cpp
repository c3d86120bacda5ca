#include "core/lp/kept_vectors.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "smm/error.hpp"

namespace smm {

Keep keep_named(std::span<const std::string> names, std::string_view option) {
  Keep keep{.x = false, .duals = false};
  for (const std::string& name : names) {
    const auto found = std::ranges::find(kKeptVectors, name, &KeptVector::name);
    if (found == kKeptVectors.end()) {
      throw Error(
          fmt::format("{} may name x, duals, reduced_costs, activities, farkas and ray, not \"{}\"",
                      option, name));
    }
    keep.*found->is_kept = true;
  }
  return keep;
}

}  // namespace smm
