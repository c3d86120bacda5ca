#pragma once

#include <span>
#include <string>
#include <string_view>

namespace smm::plot {

struct Quantile {
  const char* name;
  double value;
};

struct BindingRow {
  int row;
  double share;  ///< Of the optimal scenarios.
};

/// A histogram of the sorted objectives with their quantiles, and a bar for each row, as SVG.
std::string answers_picture(std::string_view verdicts, std::span<const double> objectives,
                            std::span<const Quantile> quantiles, std::span<const BindingRow> rows);

}  // namespace smm::plot
