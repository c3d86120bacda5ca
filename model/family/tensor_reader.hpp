#pragma once

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <string_view>

#include "model/family/family_model.hpp"
#include "smm/error.hpp"

namespace smm {

/// Tensors hold float32, which is exact for whole numbers up to this.
inline constexpr std::size_t kLargestIndex = 1 << 24;

inline std::string layer_name(std::size_t layer, const char* part) {
  return fmt::format("layers.{}.{}", layer, part);
}

/// Reads the tensors of a family. One that is absent is empty. Throws Error for a wrong size or a
/// number out of range.
class TensorReader {
 public:
  explicit TensorReader(const Tensors& tensors) : tensors_(tensors) {}

  static std::string full_name(std::string_view name) { return fmt::format("family.{}", name); }
  [[noreturn]] static void refuse(std::string_view name, std::string_view cause) {
    throw Error(fmt::format("tensor \"{}\" {}", full_name(name), cause));
  }

  bool has(std::string_view name) const { return tensors_.contains(full_name(name)); }

  std::vector<float> numbers(std::string_view name, std::optional<std::size_t> size = {}) const {
    std::vector<float> values;
    if (has(name)) values = tensors_.at(full_name(name)).values;
    if (size && values.size() != *size)
      refuse(name, has(name) ? "has the wrong size" : "is missing");
    return values;
  }

  template <typename Whole>
  std::vector<Whole> whole(std::string_view name, double low, std::size_t end,
                           std::optional<std::size_t> size = {}) const {
    const std::vector<float> values = numbers(name, size);
    for (const double value : values) {
      if (!(value >= low && value < static_cast<double>(end) && value == std::floor(value)))
        refuse(name, "holds a number that is out of its range");
    }
    return {values.begin(), values.end()};
  }

  std::vector<Layer> layers(std::size_t width) const {
    std::vector<Layer> layers;
    for (std::size_t k = 0; k == 1 || has(layer_name(k, "bias")); ++k) {
      const std::vector<float> biases = numbers(layer_name(k, "bias"));
      if (biases.empty()) refuse(layer_name(k, "bias"), "is missing");
      layers.push_back({static_cast<int>(width), static_cast<int>(biases.size()),
                        numbers(layer_name(k, "weight"), width * biases.size()), biases});
      width = biases.size();
    }
    return layers;
  }

 private:
  const Tensors& tensors_;
};

}  // namespace smm
