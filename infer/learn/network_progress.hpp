#pragma once

#include <cstdint>
#include <vector>

namespace smm {

/// How far the network of a family has been trained.
struct NetworkProgress {
  std::int64_t steps = 0;
  double work = 0.0;
  std::vector<float> state = {};  ///< Its weights, and Adam's running means.
};

}  // namespace smm
