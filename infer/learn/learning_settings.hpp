#pragma once

#include <vector>

namespace smm {

/// Of the network and the looks of one family.
struct LearningSettings {
  int examples = 40000;  ///< At most, like the epochs; a budget of time may allow fewer.
  std::vector<int> hidden = {128, 128};
  int epochs = 20;
  int batch_size = 32;
  double learning_rate = 0.01;  ///< Adam's, after the warm-up; it falls to zero along a cosine.
};

}  // namespace smm
