// Tensors hold float32 and a resumed run needs every bit, so a checkpoint gives each double the
// room of two.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "model/stored_tensor.hpp"

namespace smm {

inline StoredTensor pack_doubles(std::span<const double> numbers) {
  StoredTensor tensor{{numbers.size(), 2}, std::vector<float>(2 * numbers.size())};
  std::ranges::copy(std::as_bytes(numbers),
                    std::as_writable_bytes(std::span(tensor.values)).begin());
  return tensor;
}

inline std::vector<double> unpack_doubles(std::span<const float> values) {
  std::vector<double> numbers(values.size() / 2);
  std::ranges::copy(std::as_bytes(values.first(2 * numbers.size())),
                    std::as_writable_bytes(std::span(numbers)).begin());
  return numbers;
}

}  // namespace smm
