#pragma once

#include <vector>

#include "core/support/arena.hpp"
#include "core/support/random.hpp"
#include "model/family/family_model.hpp"
#include "smm/matrix.hpp"

namespace smm::test {

/// Its centre, its core and its weights are nonsense.
inline Model random_family(const Matrix& matrix, int looks, Random& random) {
  const auto numbers = [&](std::size_t count) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.normal());
    return values;
  };
  FamilyModel family;
  family.shape = {matrix.rows(), matrix.columns()};
  const double share = random.chance(0.5) ? 1.0 : 0.7;
  for (int wall = 0; wall < matrix.rows() + matrix.columns(); ++wall) {
    const int usual = wall < matrix.columns() ? -1 : 0;
    family.centre.push_back(
        static_cast<std::int8_t>(random.chance(0.1) ? random.integer(-1, 1) : usual));
    if (wall == 0 || random.chance(share)) family.core.push_back(wall);
  }
  for (const bool is_row : {true, false}) {
    for (const int wall : family.core) {
      if ((family.centre[wall] == 0) == is_row) family.walls.push_back(wall);
    }
    family.walls.resize(float_stride(family.places()), -1);
    if (is_row) family.row_places = family.places();
  }
  const std::size_t places = family.walls.size();
  family.units.assign(places, 1.0F);
  family.first_point = numbers(places);
  for (int index = 0; index < kDataParts * family.places(); index += 3)
    family.inputs.push_back(index);
  const std::size_t inputs = family.inputs.size();
  family.means = numbers(inputs);
  family.scales = numbers(inputs);
  family.own_gains = numbers(inputs);
  family.layers = {{static_cast<int>(inputs), 3, numbers(3 * inputs), numbers(3)},
                   {3, family.places(), numbers(3 * places), numbers(places)}};
  for (const auto [name, values] : kCoreWeights) family.looks.*values = numbers(places);
  family.looks.rates = halpern_rates(looks);
  return make_model(with_shipped(family));
}

}  // namespace smm::test
