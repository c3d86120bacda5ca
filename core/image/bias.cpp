#include "core/image/bias.hpp"

#include <algorithm>

namespace smm {

double bias(double slack, double rate, double min_rate) {
  return slack / (is_recessive(rate, min_rate) ? rate : std::min(rate, -min_rate));
}

void project_along_objective(std::span<double> z, std::span<const double> unit_objective,
                             double least_bias) {
  for (std::size_t j = 0; j < z.size(); ++j) z[j] += least_bias * unit_objective[j];
}

}  // namespace smm
