#include "oracles/hard_problems.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// Each of the kinds draws as many numbers whatever the data is, so a change leaves the rest alone.

double power_of_ten(int least, int most, Random& random) {
  return std::pow(10.0, random.integer(least, most));
}

double either_sign(Random& random) { return random.chance(0.5) ? 1.0 : -1.0; }

double& entry(Problem& problem, int i, int j) {
  return problem.matrix.values()[i * problem.cost.size() + j];
}

// A column becomes the slack of a few rows, or simply dear.
void add_penalties(Problem& problem, Random& random) {
  const int rows = problem.matrix.rows();
  const double usual = power_of_ten(8, 12, random);
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    if (j > 0 && !random.chance(0.3)) continue;
    const double penalty = random.chance(0.7) ? usual : power_of_ten(8, 12, random);
    problem.cost[j] = problem.sense == Sense::minimize ? penalty : -penalty;
    problem.lower[j] = 0.0;
    problem.upper[j] = kInfinity;
    if (rows == 0 || random.chance(0.3)) continue;
    const int own = random.integer(0, rows - 1);
    for (int i = 0; i < rows; ++i) entry(problem, i, j) = i == own ? either_sign(random) : 0.0;
  }
}

void nudge_sides(Problem& problem, double step, Random& random) {
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double nudge = random.chance(0.15) ? step * either_sign(random) : 0.0;
    problem.row_lower[i] += nudge;
    problem.row_upper[i] += nudge;
  }
}

void add_far_bounds(Problem& problem, Random& random) {
  const double far = power_of_ten(9, 15, random);
  for (double& upper : problem.upper) upper = std::min(upper, far);
  for (double& lower : problem.lower) lower = std::max(lower, -far);
  nudge_sides(problem, 0.001, random);
}

void add_noise(Problem& problem, Random& random) {
  const double share = random.uniform(0.05, 0.5);
  for (double& value : problem.matrix.values()) {
    const double noise = std::cos(std::numbers::pi * (random.integer(0, 2) + 0.5));
    if (random.chance(share) && value == 0.0) value = noise;
  }
}

// In some rows a column switches the row off. Its bounds may be a row of their own.
void add_big_m(Problem& problem, Random& random) {
  const int rows = problem.matrix.rows();
  const int n = problem.matrix.columns();
  const double big = power_of_ten(9, 12, random);
  for (int j = 0; j < n; ++j) {
    if (j > 0 && !random.chance(0.2)) continue;
    for (int i = 0; i < rows; ++i) {
      if (random.chance(1.5 / (rows + 1))) entry(problem, i, j) = big * either_sign(random);
    }
    problem.lower[j] = 0.0;
    problem.upper[j] = 1.0;
    if (j >= rows || !random.chance(0.3)) continue;
    for (int k = 0; k < n; ++k) entry(problem, j, k) = k == j ? 1.0 : 0.0;
    problem.row_lower[j] = std::exchange(problem.lower[j], -kInfinity);
    problem.row_upper[j] = std::exchange(problem.upper[j], kInfinity);
  }
}

// The polytope is blown up, or moved far out. Either keeps all that was tight.
void add_large_sides(Problem& problem, Random& random) {
  const double large = power_of_ten(7, 12, random);
  if (random.chance(0.5)) {
    for (auto* sides : {&problem.lower, &problem.upper, &problem.row_lower, &problem.row_upper}) {
      for (double& side : *sides) side *= large;
    }
    return nudge_sides(problem, random.integer(0, 1), random);
  }
  std::vector<double> shift(problem.cost.size());
  for (std::size_t j = 0; j < shift.size(); ++j) {
    shift[j] = random.chance(0.5) ? large * random.integer(-3, 3) : 0.0;
    problem.lower[j] += shift[j];
    problem.upper[j] += shift[j];
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    problem.row_lower[i] += row_value(problem, i, shift);
    problem.row_upper[i] += row_value(problem, i, shift);
  }
}

void widen_entries(Problem& problem, Random& random) {
  const bool is_round = random.chance(0.5);
  for (double& value : problem.matrix.values()) {
    const double size =
        is_round ? power_of_ten(-4, 4, random) : std::pow(10.0, random.uniform(-4.0, 4.0));
    if (value != 0.0) value = std::copysign(size, value);
  }
}

}  // namespace

std::string_view to_string(Hardship hardship) {
  constexpr std::string_view kNames[] = {"penalties", "far_points",  "noise",
                                         "big_m",     "large_sides", "wide_entries"};
  return kNames[static_cast<int>(hardship)];
}

HardProblem::HardProblem(Hardship hardship, int seed)
    : hardship_(hardship),
      random_(seed),
      hardening_seed_(random_.bits()),
      easy_(small_integer_problem(random_)) {
  if (!easy_.matrix.is_dense()) easy_ = in_other_storage(easy_);
  problem_ = hardened(easy_);
}

Problem HardProblem::hardened(const Problem& easy) const {
  constexpr void (*kWays[])(Problem&, Random&) = {add_penalties, add_far_bounds,  add_noise,
                                                  add_big_m,     add_large_sides, widen_entries};
  Random random(hardening_seed_);
  const bool is_dense = random.chance(0.5);
  Problem hard = easy;
  kWays[static_cast<int>(hardship_)](hard, random);
  return is_dense ? hard : in_other_storage(hard);
}

Update HardProblem::change() {
  Problem easy = easy_;
  const auto redraw = [&](std::vector<double>& lower, std::vector<double>& upper) {
    for (std::size_t k = 0; k < lower.size(); ++k) {
      if (random_.chance(0.15))
        std::tie(lower[k], upper[k]) = sides_around(random_.integer(-2, 2), random_);
    }
  };
  const int part = random_.integer(0, 3);
  if (part == 0) {
    for (double& cost : easy.cost) cost = random_.chance(0.5) ? random_.integer(-3, 3) : cost;
  } else if (part == 1) {
    redraw(easy.row_lower, easy.row_upper);
  } else if (part == 2) {
    redraw(easy.lower, easy.upper);
  } else {
    for (double& value : easy.matrix.values()) value *= random_.chance(0.1) ? -1.0 : 1.0;
  }
  const Problem last = std::exchange(problem_, hardened(easy));
  const auto if_new = [](std::span<const double> now, std::span<const double> before) {
    return std::ranges::equal(now, before) ? std::span<const double>() : now;
  };
  return {if_new(problem_.cost, last.cost),
          if_new(problem_.row_lower, last.row_lower),
          if_new(problem_.row_upper, last.row_upper),
          if_new(problem_.lower, last.lower),
          if_new(problem_.upper, last.upper),
          if_new(problem_.matrix.values(), last.matrix.values())};
}

}  // namespace smm::test
