#pragma once

#include <vector>

namespace smm {

/// The [apex] table of a config; docs/configs.md explains each key.
struct ApexSettings {
  int problems = 0;  ///< 0 if generate and train are to make no start network.
  int walls = 240;
  int rounds = 3;
  int epochs = 10;
  double learning_rate = 0.01;
  bool scalars_only = false;
  std::vector<int> evaluation_orders;
  int evaluation_count = 10;
};

}  // namespace smm
