#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "infer/batch/scenario_source.hpp"
#include "model/family/drift_gauge.hpp"

namespace smm {

/// Draws scenarios like some given ones. The entries that vary follow a few Gaussian factors, and
/// each takes what those leave unexplained from a given scenario at random.
///
/// Entries that are always equal stay so, signs stay, and an entry with few values takes only
/// those. If the factors explain all, then every linear relation stays too.
class Sampler {
 public:
  /// With `takes_all_factors`, the samples stay in the span of the given ones.
  Sampler(const ScenarioSource& given, std::uint64_t seed, bool takes_all_factors);

  /// It lies `reach` times as far from the mean. Safe on any thread.
  Scenario draw(std::uint64_t number, double reach, ScenarioRoom& room) const;

  bool has_variation() const { return !entries_.empty(); }
  int factors() const { return static_cast<int>(loadings_.cols()); }
  DriftGauge gauge() const;

 private:
  // The entries that have the same value in each scenario.
  struct Entry {
    std::vector<int> indices;  // See EntryLayout.
    std::vector<EntryPlace> places = {};
    std::vector<double> levels = {};  // Sorted; only if there are few.
    double low = 0.0;
    double high = 0.0;
    double mean = 0.0;
    double deviation = 0.0;  // Also 0 where a side is sometimes absent.
  };

  void read(const ScenarioSource& given);
  void fit(bool takes_all_factors);
  static double plausible(const Entry& entry, double value);

  std::uint64_t seed_;
  Sense sense_ = Sense::minimize;
  ScenarioRoom first_;
  std::vector<Entry> entries_;
  Eigen::MatrixXd residuals_;  // Scenarios x entries, with the means.
  Eigen::MatrixXd loadings_;   // Entries x factors.
};

}  // namespace smm
