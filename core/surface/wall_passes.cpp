// The passes over the walls: each is a map over blocks of rows and a reduction.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/row_ranges.hpp"
#include "core/surface/walls.hpp"

namespace smm {
namespace {

// A block's rates stay in the first-level cache between the product and the seen.
constexpr int kBlockPlaces = 512;

// Cycles an arm: whoever looks along arms goes on to describe them and ask a network.
constexpr double kImageWork = 250.0;

struct Nothing {};

}  // namespace

// map(begin, end, result) adds a block of places to a result; reduce(result, other) joins two.
// The threads' results are joined in order, so that a run can be repeated exactly.
template <typename Result, typename Map, typename Reduce>
Result Walls::map_reduce(const Map& map, const Reduce& reduce) const {
  const int block = matrix_.is_sparse() ? size() : kBlockPlaces;
  const auto run = [&](int begin, int end) {
    Result result{};
    for (int first = begin; first < end; first += block)
      map(first, std::min(first + block, end), result);
    return result;
  };
  const int threads = matrix_.threads();
  if (threads == 1) return run(0, size());

  std::array<Result, kMaxThreads> results{};
  for_each_range(size(), threads,
                 [&](int thread, int begin, int end) { results[thread] = run(begin, end); });
  for (int t = 1; t < threads; ++t) reduce(results[0], results[t]);
  return results[0];
}

WallArrays Walls::arrays(double overshoot, double min_rate) const {
  return {values_.data(), stop_lower_.data(), stop_upper_.data(), overshoot, min_rate};
}

void Walls::multiply_block(std::span<double* const> arrays, int begin, int end) const {
  if (end > width_) matrix_.multiply(arrays, width_, std::max(begin - width_, 0), end - width_);
}

// Several vectors share the loads of the matrix.
void Walls::count_pass(std::size_t vectors, double per_wall) const {
  const double per_entry = vectors == 0 ? 0.0 : 0.15 + 0.1 * static_cast<double>(vectors);
  const double per_row =
      matrix_.is_sparse() ? 5.0 * static_cast<double>(vectors) : per_entry * dimension_;
  work_ += 200.0 + per_row * rows_ + per_wall * (rows_ + dimension_);
}

void Walls::multiply(std::span<double* const> arrays) const {
  map_reduce<Nothing>([&](int begin, int end, Nothing&) { multiply_block(arrays, begin, end); },
                      [](Nothing&, const Nothing&) {});
}

void Walls::measure() { multiply(std::array{values_.data()}); }

void Walls::advance(const Direction& direction, double length) {
  map_reduce<Nothing>(
      [&](int begin, int end, Nothing&) {
        vectors_.add_scaled(&values_[begin], length, &direction.rates[begin], end - begin);
      },
      [](Nothing&, const Nothing&) {});
}

Step Walls::first_wall(const Direction& direction, const Tolerances& tolerances) const {
  const WallArrays walls =
      arrays(tolerances.overshoot * unit_, tolerances.pivot * direction.length);
  double* rates = direction.rates.data();
  count_pass(direction.parts.count == 0 ? 1 : 0, 2.0);
  const auto keep_nearer = [](Nearest& best, const Nearest& other) {
    if (other.nearness > best.nearness) best = other;
  };
  const auto nearest = map_reduce<Nearest>(
      [&](int begin, int end, Nearest& best) {
        if (direction.parts.count == 0) {
          multiply_block({&rates, 1}, begin, end);
        } else if (end > width_) {
          vectors_.combine(direction.parts, std::max(begin, width_), end, rates);
        }
        keep_nearer(best, kernels_.nearest_wall(walls, rates, begin, end));
      },
      keep_nearer);

  Step step;
  if (const int place = nearest.wall; place >= 0) {
    const bool rises = rates[place] > 0.0;
    const double slack = rises ? upper_[place] - values_[place] : values_[place] - lower_[place];
    step = {std::max(slack, 0.0) / std::abs(rates[place]), place,
            rises ? WallStatus::on_upper : WallStatus::on_lower, rates[place],
            slack <= walls.overshoot};
  }
  return step;
}

void Walls::scan(std::span<double* const> arms, const Tolerances& tolerances,
                 std::span<ArmScan> scans) const {
  using Scans = std::array<ArmScan, kMaxArms>;
  const WallArrays walls = arrays(tolerances.overshoot * unit_, tolerances.pivot);
  const int count = static_cast<int>(arms.size());
  count_pass(arms.size(), 2.0 + count);
  work_ += kImageWork * count;
  const auto all = map_reduce<Scans>(
      [&](int begin, int end, Scans& seen) {
        multiply_block(arms, begin, end);
        kernels_.scan(walls, arms.data(), count, begin, end, seen.data());
      },
      [&](Scans& seen, const Scans& other) {
        for (int k = 0; k < count; ++k) {
          seen[k].nearest = std::max(seen[k].nearest, other[k].nearest);
          seen[k].squared_nearness += other[k].squared_nearness;
          seen[k].squared_rates += other[k].squared_rates;
        }
      });
  std::copy_n(all.begin(), count, scans.begin());
}

std::span<int> Walls::list_close(double margin, double relative, std::span<int> room) const {
  return room.first(
      kernels_.list_close(arrays(0.0, 0.0), margin, relative, 0, size(), room.data()));
}

}  // namespace smm
