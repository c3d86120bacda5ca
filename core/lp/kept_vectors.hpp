#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "smm/batch.hpp"

namespace smm {

/// A kind of vector that a batch can keep.
struct KeptVector {
  const char* name;
  bool Keep::*is_kept;
  Vectors Batch::*vectors;
  bool is_by_row;

  int length(const Matrix& matrix) const { return is_by_row ? matrix.rows() : matrix.columns(); }
};

inline constexpr std::array<KeptVector, 6> kKeptVectors{{
    {"x", &Keep::x, &Batch::x, false},
    {"duals", &Keep::duals, &Batch::duals, true},
    {"reduced_costs", &Keep::reduced_costs, &Batch::reduced_costs, false},
    {"activities", &Keep::activities, &Batch::activities, true},
    {"farkas", &Keep::farkas, &Batch::farkas, true},
    {"ray", &Keep::ray, &Batch::ray, false},
}};

/// Throws Error, in the words of that option, for a name that is none of those.
Keep keep_named(std::span<const std::string> names, std::string_view option);

}  // namespace smm
