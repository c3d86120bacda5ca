#include "infer/learn/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/lp/sides.hpp"
#include "core/support/random.hpp"
#include "infer/learn/components.hpp"

namespace smm {
namespace {

constexpr std::size_t kMostFitted = 400;
// An entry is discrete if its values have been seen so often, in the mean.
constexpr std::size_t kLeastRepeats = 3;
constexpr std::size_t kGaugedEntries = 16;

// The last component that stands above what the rest would show if it were only noise, by the law
// of Marchenko and Pastur.
int count_factors(const Eigen::VectorXd& variances, double scenarios, double entries) {
  constexpr double kMargin = 1.1;
  const double reach = std::pow(1.0 + std::sqrt(entries / scenarios), 2.0);
  double rest = 0.0;
  for (auto k = static_cast<int>(variances.size()); k > 0; rest += variances[--k]) {
    if (k >= std::min(scenarios, entries)) continue;
    const double noise = rest * scenarios / ((scenarios - k) * (entries - k));
    if (variances[k - 1] > kMargin * reach * noise) return k;
  }
  return 0;
}

}  // namespace

Sampler::Sampler(const ScenarioSource& given, std::uint64_t seed, bool takes_all_factors)
    : seed_(seed) {
  read(given);
  if (has_variation()) fit(takes_all_factors);
}

void Sampler::read(const ScenarioSource& given) {
  const std::size_t fitted = std::min(given.count, kMostFitted);
  ScenarioRoom room;
  const Scenario first = given.read(0, room);
  sense_ = first.sense;
  for (int k = 0; k < kVectorCount; ++k)
    first_[k].assign((first.*kScenarioVectors[k]).begin(), (first.*kScenarioVectors[k]).end());
  const EntryLayout layout{static_cast<int>(first.row_lower.size()),
                           static_cast<int>(first.cost.size())};
  std::vector<std::vector<double>> series(layout.size());
  for (std::size_t s = 1; s < fitted; ++s) {
    const Scenario scenario = given.read(s * given.count / fitted, room);
    for (std::size_t k = 0, index = 0; k < kVectorCount; ++k) {
      for (std::size_t i = 0; i < first_[k].size(); ++i, ++index) {
        const double value = (scenario.*kScenarioVectors[k])[i];
        if (value == first_[k][i]) continue;
        series[index].resize(fitted, first_[k][i]);
        series[index][s] = value;
      }
    }
  }
  std::map<std::vector<double>, std::vector<int>> equal;
  for (int index = 0; index < std::ssize(series); ++index) {
    if (!series[index].empty()) equal[std::move(series[index])].push_back(index);
  }
  std::multimap<int, const decltype(equal)::value_type*> by_wall;
  for (const auto& each : equal) by_wall.emplace(layout.place(each.second.front()).wall, &each);
  residuals_.resize(static_cast<Eigen::Index>(fitted), std::ssize(equal));
  for (const auto& [wall, each] : by_wall) {
    std::ranges::copy(each->first, residuals_.col(std::ssize(entries_)).begin());
    Entry& entry = entries_.emplace_back(Entry{each->second});
    for (const int index : entry.indices) entry.places.push_back(layout.place(index));
    std::vector<double> levels = each->first;
    std::ranges::sort(levels);
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    entry.low = levels.front();
    entry.high = levels.back();
    if (levels.size() * kLeastRepeats <= fitted) entry.levels = std::move(levels);
  }
}

void Sampler::fit(bool takes_all_factors) {
  const auto freedom = static_cast<double>(residuals_.rows() - 1);
  Eigen::MatrixXd standard = Eigen::MatrixXd::Zero(residuals_.cols(), residuals_.rows());
  Eigen::VectorXd deviations = Eigen::VectorXd::Zero(residuals_.cols());
  for (int e = 0; e < std::ssize(entries_); ++e) {
    Entry& entry = entries_[e];
    if (!Sides::exists(entry.low) || !Sides::exists(entry.high)) continue;
    entry.mean = residuals_.col(e).mean();
    const Eigen::VectorXd centred = residuals_.col(e).array() - entry.mean;
    deviations[e] = entry.deviation = centred.norm() / std::sqrt(freedom);
    if (entry.deviation > 0.0) standard.row(e) = centred.transpose() / entry.deviation;
  }
  const Components components = principal_components(standard);
  const auto entries = static_cast<double>((deviations.array() > 0.0).count());
  const Eigen::Index count = takes_all_factors
                                 ? components.variances.size()
                                 : count_factors(components.variances, freedom, entries);
  const Eigen::MatrixXd axes = components.axes.leftCols(count);
  const Eigen::MatrixXd scores = standard.transpose() * axes;
  const Eigen::MatrixXd in_units = deviations.asDiagonal() * axes;
  residuals_ -= scores * in_units.transpose();
  loadings_ = in_units * components.variances.head(count).cwiseSqrt().asDiagonal();
}

double Sampler::plausible(const Entry& entry, double value) {
  if (!entry.levels.empty()) {
    const auto above = std::ranges::lower_bound(entry.levels, value);
    if (above == entry.levels.end()) return entry.high;
    return above != entry.levels.begin() && value - above[-1] < *above - value ? above[-1] : *above;
  }
  if (entry.low >= 0.0 && value <= 0.0) return entry.low;
  return entry.high <= 0.0 && value >= 0.0 ? entry.high : value;
}

// The entries of one wall take the same scenario's residuals, so its sides keep their distance.
Scenario Sampler::draw(std::uint64_t number, double reach, ScenarioRoom& room) const {
  Random random(seed_, number);
  Eigen::VectorXd factors(loadings_.cols());
  for (double& factor : factors) factor = random.normal();
  const Eigen::VectorXd common = loadings_ * factors;
  room = first_;
  for (int e = 0, donor = 0; e < std::ssize(entries_); ++e) {
    const Entry& entry = entries_[e];
    if (e == 0 || entries_[e - 1].places.front().wall != entry.places.front().wall)
      donor = random.integer(0, static_cast<int>(residuals_.rows()) - 1);
    const double drawn = residuals_(donor, e) + common[e];
    const double further = entry.deviation > 0.0 ? (reach - 1.0) * (drawn - entry.mean) : 0.0;
    const double value = plausible(entry, drawn + further);
    for (const EntryPlace& place : entry.places) room[place.vector][place.index] = value;
  }
  return {sense_, room[0], room[1], room[2], room[3], room[4]};
}

DriftGauge Sampler::gauge() const {
  DriftGauge gauge;
  const std::size_t count = std::min(kGaugedEntries, entries_.size());
  for (std::size_t k = 0; k < count; ++k) {
    const Entry& entry = entries_[k * entries_.size() / count];
    gauge.entries.push_back(entry.indices.front());
    gauge.scales.push_back(entry.deviation > 0.0 ? inverse_as_float(entry.deviation) : 1.0F);
  }
  return gauge;
}

}  // namespace smm
