#include "core/support/ieee_arithmetic.hpp"

#include <cmath>
#include <limits>

#include "smm/error.hpp"

namespace smm {

void require_ieee_arithmetic() {
  const volatile double nan = std::numeric_limits<double>::quiet_NaN();
  const volatile double infinity = std::numeric_limits<double>::infinity();
  if (std::isnan(nan) && std::isinf(infinity) && !std::isfinite(infinity)) return;
  throw Error(
      "smm shares std::isnan, std::isinf or std::isfinite with code that was compiled with "
      "-ffast-math, so it cannot check a proof; build smm with optimisation, or drop that flag");
}

}  // namespace smm
