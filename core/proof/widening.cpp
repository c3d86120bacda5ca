#include "core/proof/widening.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

// A row's terms, and so its allowance, may yet shrink on the way to the optimum.
constexpr double kUsualShareOfRoom = 0.5;
// The gap is an estimate. To fall short of it would cost another round.
constexpr double kOvershoot = 1.0 + 1e-6;

}  // namespace

Widening::Widening(Problem& problem, ProofChecker& checker, Arena& arena)
    : problem_(problem),
      checker_(checker),
      lower_(arena.take<double>(problem.row_lower.size())),
      upper_(arena.take<double>(lower_.size())),
      rooms_(arena.take<Room>(lower_.size())) {}

void Widening::begin() {
  checker_.row_scan().notice_sides();
  if (!std::exchange(is_empty_, false)) return;
  std::ranges::copy(problem_.row_lower, lower_.begin());
  std::ranges::copy(problem_.row_upper, upper_.begin());
  apply();
}

void Widening::move_side(int row, double move) {
  double& side = (move < 0.0 ? problem_.row_lower : problem_.row_upper)[row];
  const double moved = side + move;
  side = std::abs(moved - side) < std::abs(move) ? std::nextafter(moved, move * kInfinity) : moved;
}

// The rows that can do most go first, so that few are touched and none gets a flow of dust.
bool Widening::close(double gap, std::span<const double> farkas, std::span<const double> x) {
  std::size_t count = 0;
  double own_room = 0.0;
  for (int i = 0; i < std::ssize(farkas); ++i) {
    if (farkas[i] == 0.0) continue;
    const double room = std::abs(farkas[i]) * checker_.room(i, farkas[i] > 0.0 ? -1 : 1,
                                                            terms_of(problem_.matrix.row(i), x));
    if (!(room > 0.0)) continue;
    rooms_[count++] = {room, i};
    own_room += room;
  }
  const double needed_share = gap / own_room;
  if (!(needed_share > 0.0 && needed_share <= 1.0)) return false;

  begin();
  std::ranges::sort(rooms_.first(count), std::greater<>(), &Room::gap);
  const double share = std::clamp(kOvershoot * needed_share, kUsualShareOfRoom, 1.0);
  double left = kOvershoot * needed_share * own_room;
  for (std::size_t k = 0; k < count && left > 0.0; ++k) {
    const auto [room, i] = rooms_[k];
    const double closed = std::min(left, share * room);
    move_side(i, -closed / farkas[i]);
    left -= closed;
  }
  return true;
}

void Widening::allow(std::span<const double> misses, std::span<const double> x) {
  for (int i = 0; i < std::ssize(misses); ++i) {
    if (misses[i] == 0.0) continue;
    const double terms = terms_of(problem_.matrix.row(i), x);
    const double move = misses[i] + std::copysign(proof::kRounding * terms, misses[i]);
    if (std::abs(move) <= kUsualShareOfRoom * checker_.room(i, move < 0.0 ? -1 : 1, terms))
      move_side(i, move);
  }
}

bool Widening::uncross() {
  if (std::ranges::equal(problem_.row_lower, problem_.row_upper, std::less_equal<>())) return false;
  begin();
  for (std::size_t i = 0; i < lower_.size(); ++i) {
    double& lower = problem_.row_lower[i];
    double& upper = problem_.row_upper[i];
    if (lower > upper) lower = upper = 0.5 * (lower + upper);
  }
  return true;
}

void Widening::exchange_sides() {
  std::ranges::swap_ranges(problem_.row_lower, lower_);
  std::ranges::swap_ranges(problem_.row_upper, upper_);
  is_applied_ = !is_applied_;
  checker_.set_given_sides(is_applied_ ? RowSides{lower_, upper_} : RowSides{});
  checker_.row_scan().notice_sides();
}

void Widening::apply() {
  if (!is_empty_ && !is_applied_) exchange_sides();
}

void Widening::withdraw() {
  if (is_applied_) exchange_sides();
}

void Widening::clear() {
  withdraw();
  is_empty_ = true;
}

}  // namespace smm
