#pragma once

#include <fmt/core.h>

#include <string>

#include "core/support/random.hpp"

namespace smm {

/// An LP file of so many rows and columns, with three entries a row and a degenerate optimum.
inline std::string sparse_plan(int size) {
  Random random(1);
  std::string text = "Maximize\n";
  for (int j = 0; j < size; ++j) text += fmt::format(" + {} x{}\n", random.integer(1, 9), j);
  text += "Subject To\n";
  for (int i = 0; i < size; ++i)
    text += fmt::format(" x{} + x{} + x{} <= 1\n", i, (i + 1) % size, (i * 7 + 3) % size);
  return text + "End\n";
}

}  // namespace smm
