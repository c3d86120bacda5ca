#pragma once

#include <vector>

#include "core/support/random.hpp"
#include "model/family_model.hpp"
#include "smm/matrix.hpp"

namespace smm::test {

/// It sees every entry, and its weights, or its list of bases, are nonsense.
inline Model random_family(const Matrix& matrix, bool has_list, Random& random) {
  const auto numbers = [&](std::size_t count) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.normal());
    return values;
  };
  FamilyModel family;
  family.shape = {matrix.rows(), matrix.columns()};
  const int walls = matrix.rows() + matrix.columns();
  const int inputs = static_cast<int>(family.shape.size());
  for (int w = 0; w < walls; ++w) {
    family.sides.push_back(w < matrix.columns() ? -1 : 0);
    family.walls.push_back(w);
  }
  for (int e = 0; e < inputs; ++e) family.entries.push_back(e);
  family.means = numbers(inputs);
  family.scales = numbers(inputs);
  family.own_gains = numbers(inputs);
  family.thresholds = numbers(std::size_t{2} * walls);
  family.layers = {{inputs, 3, numbers(std::size_t{3} * inputs), numbers(3)},
                   {3, walls, numbers(std::size_t{3} * walls), numbers(walls)}};
  for (int k = 0; has_list && k < walls * walls; ++k)
    family.bases.push_back(static_cast<std::int8_t>(random.integer(-1, 1)));
  Network network = shipped_network();
  set_family(network, family);
  return make_model(network);
}

}  // namespace smm::test
