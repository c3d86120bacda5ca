#pragma once

#include <vector>

namespace smm {

/// Some rounds of the start network, and how they are trained.
struct ApexLesson {
  int problems = 0;  ///< 0 if generate and train are to make no such rounds.
  int walls = 240;
  int rounds = 3;
  int epochs = 10;
  double learning_rate = 0.01;

  bool is_trained() const { return problems > 0 && epochs > 0; }
};

/// The [apex] table of a config; docs/configs.md explains each key.
struct ApexSettings {
  ApexLesson early;
  ApexLesson late = {.walls = 800};  ///< Further rounds, which only larger problems get.
  bool scalars_only = false;
  std::vector<int> evaluation_orders;
  int evaluation_count = 10;
};

}  // namespace smm
