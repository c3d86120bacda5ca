#pragma once

#include <span>

namespace smm {

/// A figure and its 95% confidence interval. What the data cannot give is NaN.
struct Estimate {
  double value = 0.0;
  double low = 0.0;
  double high = 0.0;
};

/// With Student's interval.
Estimate mean_of(std::span<const double> values);

/// The geometric mean of the numbers with these natural logarithms.
Estimate geometric_mean_of_logs(std::span<const double> logs);

/// The geometric mean of geometric means from independent samples, each with the same weight.
Estimate geometric_mean_of(std::span<const Estimate> means);

/// With Wilson's interval, which stays honest at 0 and 1.
Estimate share_of(int successes, int trials);

}  // namespace smm
