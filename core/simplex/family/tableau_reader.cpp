#include "core/simplex/family/tableau_reader.hpp"

#include <cmath>

#include "core/simplex/tolerances.hpp"

namespace smm {

void TableauReader::load_unit_vectors(const CentralBasis& central, std::span<const int> walls) {
  lanes_.assign(lane_start(central.walls()), 0.0);
  for (std::size_t lane = 0; lane < walls.size(); ++lane)
    lanes_[lane_start(walls[lane]) + lane] = 1.0;
}

void TableauReader::read_rows(const CentralBasis& central, std::span<const int> basic,
                              std::span<const int> nonbasic, std::vector<Core::Entry>& entries) {
  load_unit_vectors(central, basic);
  kernels_.substitute_transposed(central.sum_rows(basic), lanes_.data());
  kernels_.substitute_transposed(central.solve, lanes_.data());
  for (const int wall : nonbasic) {
    for (std::size_t lane = 0; lane < basic.size(); ++lane) {
      const double value = lanes_[lane_start(wall) + lane];
      if (std::abs(value) > kCoreNoise) entries.push_back({basic[lane], wall, value});
    }
  }
}

void TableauReader::read_columns(const CentralBasis& central, std::span<const int> nonbasic,
                                 std::span<const int> basic, const Substitution& row_sums,
                                 std::vector<Core::Entry>& entries) {
  load_unit_vectors(central, nonbasic);
  kernels_.substitute(central.solve, lanes_.data());
  kernels_.substitute(row_sums, lanes_.data());
  for (const int wall : basic) {
    for (std::size_t lane = 0; lane < nonbasic.size(); ++lane) {
      const double value = lanes_[lane_start(wall) + lane];
      if (std::abs(value) > kCoreNoise) entries.push_back({wall, nonbasic[lane], value});
    }
  }
}

}  // namespace smm
