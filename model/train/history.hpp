#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace smm {

/// Means over the samples of one epoch.
struct EpochRecord {
  float training_loss = 0.0F;
  float validation_loss = 0.0F;
  float cosine = 0.0F;  ///< On the validation samples: the solver's direction to the exact one.

  bool operator==(const EpochRecord&) const = default;
};

/// From the first epoch on.
using History = std::vector<EpochRecord>;

/// The epoch with the least validation loss, counted from 1; 0 if there is none.
inline std::size_t best_epoch(const History& history) {
  const auto best = std::min_element(history.begin(), history.end(), [](auto a, auto b) {
    return a.validation_loss < b.validation_loss;
  });
  return history.empty() ? 0 : best - history.begin() + 1;
}

}  // namespace smm
