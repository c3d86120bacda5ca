#include "core/support/statistics.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace smm {
namespace {

constexpr double kNormalQuantile = 1.959964;
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

// The 97.5% quantile of Student's distribution: tabled, then by a series that is right to 0.2%.
double student_quantile(std::size_t freedom) {
  constexpr double kFirst[] = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447};
  if (freedom <= std::size(kFirst)) return kFirst[freedom - 1];
  const auto v = static_cast<double>(freedom);
  return kNormalQuantile + 2.372 / v + 2.823 / (v * v) + 2.556 / (v * v * v);
}

Estimate exponential_of(const Estimate& log) {
  return {std::exp(log.value), std::exp(log.low), std::exp(log.high)};
}

}  // namespace

Estimate mean_of(std::span<const double> values) {
  if (values.empty()) return {kUnknown, kUnknown, kUnknown};
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  if (values.size() == 1) return {mean, kUnknown, kUnknown};
  double squares = 0.0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double margin =
      student_quantile(values.size() - 1) * std::sqrt(squares / (count - 1) / count);
  return {mean, mean - margin, mean + margin};
}

Estimate geometric_mean_of_logs(std::span<const double> logs) {
  return exponential_of(mean_of(logs));
}

Estimate geometric_mean_of(std::span<const Estimate> means) {
  double sum = 0.0;
  double squared_margins = 0.0;
  for (const Estimate& mean : means) {
    sum += std::log(mean.value);
    squared_margins += std::pow(std::log(mean.high / mean.value), 2);
  }
  const auto count = static_cast<double>(means.size());
  const double margin = std::sqrt(squared_margins);
  return exponential_of({sum / count, (sum - margin) / count, (sum + margin) / count});
}

Estimate share_of(int successes, int trials) {
  const double share = 1.0 * successes / trials;
  const double prior = kNormalQuantile * kNormalQuantile / trials;
  const double centre = (share + prior / 2) / (1 + prior);
  const double margin = std::sqrt(prior * share * (1 - share) + prior * prior / 4) / (1 + prior);
  return {share, successes == 0 ? 0.0 : centre - margin,
          successes == trials ? 1.0 : centre + margin};
}

}  // namespace smm
