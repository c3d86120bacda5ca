#include "infer/best_point.hpp"

#include <algorithm>

#include "core/lp/row_product.hpp"

namespace smm {

void BestPoint::offer(std::span<const double> x) {
  if (x.size() != point_.size()) return;
  const double gain =
      has_point_ ? objective_value(problem_, x) - objective_value(problem_, point_) : 0.0;
  if ((problem_.sense == Sense::maximize ? gain : -gain) >= 0.0 && checker_.is_feasible(x)) {
    std::ranges::copy(x, point_.begin());
    has_point_ = true;
  }
}

}  // namespace smm
