#pragma once

namespace smm {

struct TrainingSettings {
  int epochs = 10;
  int batch_size = 512;           ///< Samples a step, over all ranks together.
  double learning_rate = 0.01;    ///< Adam's, at the start; it falls to zero along a cosine.
  double validation_share = 0.1;  ///< Of the problems: their samples choose the epoch to keep.
};

}  // namespace smm
