#include "core/proof/repairs.hpp"

#include <utility>

namespace smm {
namespace {

// Each widening removes one clash, so a solve needs about one for a row at most.
constexpr double kWideningsPerRow = 4.0;
// How often it may be begun anew, because the terms of a widened row have shrunk.
constexpr int kMostNarrowings = 3;

constexpr Changes kRowSides{.sides = true, .bounds = false};

}  // namespace

Repairs::Repairs(Problem& problem, ProofChecker& checker, Arena& arena)
    : checker_(checker),
      widening_(problem, checker, arena),
      strays_(problem, checker, arena),
      most_widenings_(static_cast<std::int64_t>(kWideningsPerRow * (1.0 + problem.matrix.rows()))) {
}

void Repairs::begin(Changes& changes) {
  changes.matrix = changes.matrix || (changes.cost && strays_.has_costs());
  if (changes.matrix) strays_.clear();
  if (!widening_.is_empty()) changes.walls = {};
  if (changes.matrix || changes.sides) widening_.clear();
  strays_.apply();
  widening_.apply();
  widenings_ = narrowings_ = 0;
  has_sought_strays_ = !strays_.is_empty();
  has_sought_noise_ = false;
}

void Repairs::withdraw() {
  strays_.withdraw();
  widening_.withdraw();
}

Changes Repairs::close(const Clash& clash, std::span<const double> farkas,
                       std::span<const double> x) {
  const bool may_widen = ++widenings_ <= most_widenings_ && narrowings_ < kMostNarrowings;
  return may_widen && widening_.close(clash.gap, farkas, x) ? kRowSides : Changes{};
}

Changes Repairs::tidy(std::span<const double> x) {
  if (narrowings_ < kMostNarrowings && widening_.uncross()) return kRowSides;
  return {.matrix = !std::exchange(has_sought_strays_, true) && strays_.take_out(x, false)};
}

Changes Repairs::take_out_noise() {
  return {.matrix = !std::exchange(has_sought_noise_, true) && strays_.take_out({}, true)};
}

Changes Repairs::undo_excess(std::span<const double> x, std::span<const double> duals,
                             std::span<double> reduced_costs) {
  if (!checker_.is_within_allowances(x)) {
    ++narrowings_;
    widening_.clear();
    return kRowSides;
  }
  return {.matrix = !strays_.is_empty() && strays_.put_back_needed(x, duals, reduced_costs)};
}

Changes Repairs::put_back_strays() {
  return {.matrix = !strays_.is_empty() && strays_.put_back_all_but_noise()};
}

}  // namespace smm
