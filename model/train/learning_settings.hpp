#pragma once

#include <vector>

namespace smm {

/// Of the network that scores the walls of one family.
struct LearningSettings {
  std::vector<int> hidden = {64, 64};
  int epochs = 20;
  int batch_size = 256;         ///< At most; few samples get smaller batches.
  double learning_rate = 0.01;  ///< Adam's, at the start; it falls to zero along a cosine.
};

}  // namespace smm
