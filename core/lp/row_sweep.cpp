#include "core/lp/row_sweep.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/lp/validation.hpp"

namespace smm {
namespace {

// Each sample is this many times the last.
constexpr int kSampleGrowth = 8;
// Of the violated rows, this many are weighed for each that is taken.
constexpr int kWeighedPerTaken = 8;
// A sweep of so many rows keeps a shortlist: those as near as the nearest few of a sample, unless
// that is more than one row in Shortlist::kShare.
constexpr int kLongSweep = 2000;
constexpr int kLeastSlackSamples = 192;
constexpr double kSamplesPerRoot = 4.0;
constexpr int kNearestSamples = 3;

}  // namespace

RowSweep::RowSweep(RowScan& scan, Arena& arena)
    : scan_(scan),
      matrix_(scan.matrix()),
      scenario_(scan.scenario()),
      shortlist_(scan, arena),
      chosen_(arena.reserve<int>(matrix_.rows())) {}

void RowSweep::begin(bool is_far) {
  has_shortlist_ = has_listed_all_ = false;
  stride_ = 1;
  const int least = 2 * (matrix_.columns() + RowScan::kRunRows);
  while (is_far && matrix_.rows() / (stride_ * kSampleGrowth) > least) stride_ *= kSampleGrowth;
}

double RowSweep::beyond(int row, const Probe& probe) const {
  const double value = scan_.value(row, probe.x);
  const auto side = [&](double given, double absent) {
    return std::abs(given) >= kHuge ? absent : probe.is_ray ? 0.0 : given;
  };
  return std::max(side(scenario_.row_lower[row], -kInfinity) - value,
                  value - side(scenario_.row_upper[row], kInfinity)) -
         probe.relative * std::abs(value);
}

// In the user's units. Rows of very different lengths make a poorer list, and so more sweeps.
double RowSweep::reach_of_shortlist(std::span<const double> x) {
  const std::int64_t rows = matrix_.rows();
  // More samples make a shorter list, which pays where few rows can be active.
  const int samples =
      std::max(kLeastSlackSamples, static_cast<int>(kSamplesPerRoot * std::sqrt(rows)) /
                                       std::max(matrix_.columns(), 1));
  std::array<double, kNearestSamples> nearest;
  nearest.fill(kHuge);
  for (int k = 0; k < samples && rows > 0; ++k) {
    double slack = -beyond(static_cast<int>(rows * k / samples), {x, false, 0.0, 0.0});
    if (!(slack < nearest.back())) continue;
    for (double& kept : nearest) {
      if (slack < kept) std::swap(slack, kept);
    }
  }
  work_ += samples * (10.0 + 0.3 * static_cast<double>(x.size()));
  return std::max(nearest.back(), 0.0);
}

// The squared distance in scaled units; 0 where it is within the tolerance.
double RowSweep::violation(int row, const Probe& probe, const Known& known) const {
  if (!known.is_watched.empty() && known.is_watched[row] != 0) return 0.0;
  const double passed = beyond(row, probe);
  if (!(passed > 0.0)) return 0.0;
  const Matrix::Row line = matrix_.row(row);
  double squares = 0.0;
  if (known.column_scales.empty() && line.columns == nullptr) {
    squares = scan_.value(row, line.values);
  } else {
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      const double scale = known.column_scales.empty() ? 1.0 : known.column_scales[line.column(k)];
      squares += line.values[k] * scale * line.values[k] * scale;
    }
  }
  // Once watched, the row has a length near 1, not exactly 1, and must still be seen to be
  // violated.
  const double distance = passed * passed / (squares > 0.0 ? squares : 1.0);
  return distance > 2.0 * probe.margin * probe.margin ? distance : 0.0;
}

std::span<const int> RowSweep::still_violated(const Probe& probe) {
  work_ += shortlist_.size() * (10.0 + 0.5 * matrix_.columns());
  return shortlist_.violated_by(probe.x, chosen_);
}

// The worst row of each part of the list. The worst of all would be too much alike.
std::span<const int> RowSweep::choose(std::span<const int> listed, const Probe& probe, int batch,
                                      const Known& known) {
  const auto wanted = static_cast<std::size_t>(batch);
  if (!known.is_watched.empty() && listed.size() < kLongSweep) {
    std::size_t kept = 0;
    for (const int row : listed) {
      chosen_[kept] = row;
      kept += known.is_watched[row] == 0 ? 1 : 0;
    }
    listed = chosen_.first(kept);
  }
  const std::size_t parts = std::min(wanted, listed.size());
  const double length = static_cast<double>(listed.size()) / static_cast<double>(parts);
  std::size_t count = 0;
  for (std::size_t part = 1, begin = 0; part <= parts; ++part) {
    const auto end = part == parts ? listed.size()
                                   : static_cast<std::size_t>(length * static_cast<double>(part));
    int worst = -1;
    double largest = 0.0;
    // A sample of the part will do, unless that holds no row that is violated beyond the tolerance.
    for (std::size_t k = begin; k < end;
         k += worst < 0 ? 1 : 1 + (end - begin) / kWeighedPerTaken) {
      const double distance = violation(listed[k], probe, known);
      work_ += 40.0 + matrix_.columns();
      worst = distance > largest ? listed[k] : worst;
      largest = std::max(largest, distance);
    }
    if (worst >= 0) chosen_[count++] = worst;
    begin = end;
  }
  return chosen_.first(count);
}

std::span<const int> RowSweep::find_in_shortlist(const Probe& probe, int batch,
                                                 const Known& known) {
  if (!has_shortlist_ || probe.is_ray) return {};
  return choose(still_violated(probe), probe, batch, known);
}

std::span<const int> RowSweep::find(const Probe& probe, int batch, const Known& known) {
  const auto grow_sample = [&] { stride_ = std::max(stride_ / kSampleGrowth, 1); };
  if (has_shortlist_ && !probe.is_ray) {
    const std::span<const int> found = find_in_shortlist(probe, batch, known);
    if (!found.empty()) return found;
    grow_sample();
  }
  for (;; grow_sample()) {
    const int rows = matrix_.rows() / stride_;
    // The sweep after a shortlist of all rows is likely to be the last.
    const bool makes_list = !probe.is_ray && rows >= kLongSweep && !has_listed_all_;
    has_listed_all_ = makes_list && stride_ == 1;
    std::span<const int> listed =
        probe.is_ray ? scan_.met_by(probe.x, stride_)
                     : scan_.near(probe.x, makes_list ? reach_of_shortlist(probe.x) : 0.0, stride_);
    work_ += rows * (2.0 + 0.3 * scan_.columns_read());
    if (makes_list) {
      has_shortlist_ = Shortlist::kShare * std::ssize(listed) < rows;
      if (has_shortlist_) {
        shortlist_.take(listed);
        listed = still_violated(probe);
      }
    }
    const std::span<const int> found = choose(listed, probe, batch, known);
    if (stride_ == 1 || 4 * std::ssize(found) > batch || (has_shortlist_ && !found.empty()))
      return found;
  }
}

}  // namespace smm
