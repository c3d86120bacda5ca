// The vertex during a step. Its upkeep between walks is in vertex_upkeep.cpp.
#include "core/simplex/vertex.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>

namespace smm {
namespace {

constexpr int kBlockRows = 64;
// Up to this many rows, one pass over all costs less than keeping the blocks.
constexpr int kUnblockedRows = 256;

int best_lane(const Candidates& candidates) {
  int best = 0;
  for (int lane = 1; lane < kPadding; ++lane)
    best = candidates.merits[lane] > candidates.merits[best] ? lane : best;
  return candidates.merits[best] > 0.0 ? best : -1;
}

}  // namespace

Vertex::Vertex(Tableau& tableau, Arena& arena)
    : tableau_(tableau),
      variables_(tableau.variables()),
      lower_(arena.take<double>(variables_.lower.size())),
      upper_(arena.take<double>(lower_.size())),
      costs_(arena.take<double>(lower_.size())),
      values_(arena.take<double>(padded(tableau.most_slots()))),
      moves_(arena.take<double>(values_.size())),
      reduced_costs_(arena.take<double>(values_.size())),
      edge_weights_(arena.take<double>(values_.size())),
      basic_values_(arena.take<double>(padded(tableau.most_rows()))),
      basic_lower_(arena.take<double>(basic_values_.size())),
      basic_upper_(arena.take<double>(basic_values_.size())),
      spare_slots_(arena.take<double>(values_.size())),
      spare_rows_(arena.take<double>(basic_values_.size())),
      block_ranks_(arena.take<Candidates>(tableau.most_rows() / kBlockRows + 1)),
      is_block_ranked_(arena.take<char>(block_ranks_.size())) {}

int Vertex::rank_violated(Candidates& best) {
  const BasicArrays basic{
      basic_values_.data(),   basic_lower_.data(), basic_upper_.data(), tableau_.weights(), margin_,
      tolerances_.feasibility};
  const int rows = padded(tableau_.rows());
  if (rows <= kUnblockedRows || tableau_.is_dense()) {
    kernels_.rank_violated(basic, 0, rows, &best);
    return best_lane(best);
  }
  const int blocks = (rows + kBlockRows - 1) / kBlockRows;
  char* const flags = is_block_ranked_.data();
  for (char* flag = flags;
       (flag = static_cast<char*>(std::memchr(flag, 0, flags + blocks - flag))) != nullptr;) {
    const auto block = static_cast<int>(flag - flags);
    kernels_.rank_violated(basic, block * kBlockRows, std::min((block + 1) * kBlockRows, rows),
                           &block_ranks_[block]);
    *flag = 1;
  }
  kernels_.merge_ranks(block_ranks_.data(), blocks, &best);
  return best_lane(best);
}

void Vertex::rank_again(int row) { is_block_ranked_[static_cast<unsigned>(row) / kBlockRows] = 0; }

int Vertex::rank_rising(Candidates& best) const {
  kernels_.rank_rising(reduced_costs_.data(), moves_.data(), edge_weights_.data(), least_slope_,
                       padded(tableau_.slots()), &best);
  return best_lane(best);
}

// Most rest on a side that exists, and need no mending.
void Vertex::place_all() {
  const std::span<const int> slots = tableau_.slot_variables();
  for (int slot = 0; slot < std::ssize(slots); ++slot) {
    const int v = slots[slot];
    const Side side = variables_.side[v];
    const double lower = lower_[v];
    const double upper = upper_[v];
    const double sides[] = {lower, 0.0, upper, kInfinity};
    values_[slot] = sides[static_cast<int>(side) + 1];
    moves_[slot] = -static_cast<int>(side) * static_cast<int>(lower < upper);
    if (std::isinf(values_[slot])) place(slot);
  }
}

// Also mends a side that does not exist.
void Vertex::place(int slot) {
  const int v = tableau_.slot_variable(slot);
  Side& side = variables_.side[v];
  const double lower = lower_[v];
  const double upper = upper_[v];
  if (side == Side::basic) {
    values_[slot] = moves_[slot] = 0.0;
    return;
  }
  if (side == Side::loose || std::isinf(side == Side::lower ? lower : upper)) {
    const double wanted = side == Side::loose ? variables_.loose_value[v] : 0.0;
    const bool rests = side != Side::loose;
    side = lower >= wanted || (rests && lower > -kInfinity)  ? Side::lower
           : upper <= wanted || (rests && upper < kInfinity) ? Side::upper
                                                             : Side::loose;
    if (side == Side::loose) {
      values_[slot] = variables_.loose_value[v] = wanted;
      moves_[slot] = kEitherWay;
      return;
    }
  }
  values_[slot] = side == Side::lower ? lower : upper;
  moves_[slot] = lower < upper ? -static_cast<double>(side) : 0.0;
}

void Vertex::flip(int slot, double direction) {
  variables_.side[tableau_.slot_variable(slot)] = direction > 0.0 ? Side::upper : Side::lower;
  place(slot);
}

void Vertex::add_to_values(const Line& by_row, double factor) {
  const int size = static_cast<int>(by_row.values.size());
  value_state_ = std::min(value_state_, State::updated);
  if (by_row.columns == nullptr)
    return vectors_.add_scaled(basic_values_.data(), factor, by_row.values.data(), padded(size));
  double* const values = basic_values_.data();
  char* const flags = is_block_ranked_.data();
  const int* const rows = by_row.columns;
  const double* const changes = by_row.values.data();
  for (int k = 0; k < size; ++k) {
    const auto row = static_cast<unsigned>(rows[k]);
    values[row] += factor * changes[k];
    flags[row / kBlockRows] = 0;
  }
}

void Vertex::add_to_reduced_costs(const Line& by_slot, double factor) {
  const int size = static_cast<int>(by_slot.values.size());
  if (by_slot.columns == nullptr)
    return vectors_.add_scaled(reduced_costs_.data(), factor, by_slot.values.data(), padded(size));
  for (int k = 0; k < size; ++k) reduced_costs_[by_slot.columns[k]] += factor * by_slot.values[k];
}

void Vertex::shift_cost(int slot, double change) {
  costs_[tableau_.slot_variable(slot)] += change;
  reduced_costs_[slot] += change;
  has_shifted_costs_ = true;
}

void Vertex::shift_bound(int row, Side side) {
  const int v = tableau_.row_variable(row);
  if (side == Side::lower) {
    basic_lower_[row] = lower_[v] = basic_values_[row];
  } else {
    basic_upper_[row] = upper_[v] = basic_values_[row];
  }
  has_shifted_bounds_ = true;
}

int Vertex::exchange(int row, int slot, double pivot, double length, Side side,
                     double reduced_cost) {
  const int entering = tableau_.slot_variable(slot);
  const int leaving = tableau_.row_variable(row);
  basic_values_[row] = values_[slot] + length;
  basic_lower_[row] = lower_[entering];
  basic_upper_[row] = upper_[entering];
  rank_again(row);
  values_[slot] = moves_[slot] = reduced_costs_[slot] = variables_.loose_value[entering] = 0.0;
  variables_.side[entering] = Side::basic;
  variables_.side[leaving] = side;
  variables_.loose_value[leaving] = 0.0;
  clock_ = clock_ % INT32_MAX + 1;

  slot = tableau_.exchange(row, slot, pivot);
  place(slot);
  reduced_costs_[slot] = reduced_cost;
  value_state_ = std::min(value_state_, State::updated);
  cost_state_ = std::min(cost_state_, State::updated);
  assert(is_consistent());
  return slot;
}

bool Vertex::is_consistent() const {
  const auto basic =
      std::ranges::count(variables_.side.first(tableau_.variable_count()), Side::basic);
  bool holds = basic == tableau_.rows();
  for (int row = 0; row < tableau_.rows(); ++row) {
    const int v = tableau_.row_variable(row);
    holds = holds && variables_.side[v] == Side::basic && basic_lower_[row] == lower_[v] &&
            basic_upper_[row] == upper_[v];
  }
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    if (variables_.side[v] == Side::lower) holds = holds && values_[slot] == lower_[v];
    if (variables_.side[v] == Side::upper) holds = holds && values_[slot] == upper_[v];
  }
  return holds;
}

}  // namespace smm
