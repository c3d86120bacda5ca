#include "core/surface/image/bias.hpp"

#include <algorithm>

namespace smm {

double bias(double slack, double rate, double min_rate) {
  return slack / (is_recessive(rate, min_rate) ? rate : std::min(rate, -min_rate));
}

}  // namespace smm
