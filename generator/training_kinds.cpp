#include <algorithm>
#include <numeric>

#include "generator/assorted_problem.hpp"
#include "generator/dense_kinds.hpp"
#include "generator/textures.hpp"

namespace smm {
namespace {

// Walls at various distances around a centre that may be far from the origin.
Problem around_a_centre(DenseDraft draft, Random& random) {
  const double offset = random.chance(0.4) ? 0.0 : log_uniform(random, 0.3, 30.0);
  const std::vector<double> centre = normal_vector(draft.columns, random, offset);
  const double spread = random.uniform(0.0, 0.8);
  for (int i = 0; i < draft.rows; ++i)
    draft.row_upper[i] =
        draft.product(i, centre) + draft.length(i) * std::exp(spread * random.normal());
  const bool is_free = draft.rows > 3 * draft.columns && random.chance(0.4);
  const double reach = is_free ? kInfinity : log_uniform(random, 0.7, 20.0);
  for (int j = 0; j < draft.columns; ++j) {
    draft.cost[j] = random.normal();
    draft.lower[j] = centre[j] - reach;
    draft.upper[j] = centre[j] + reach;
  }
  return draft.finish();
}

Problem round_polytope(int rows, int columns, Random& random) {
  return around_a_centre(textured(rows, columns, Texture::normal, random), random);
}

Problem stretched_polytope(int rows, int columns, Random& random) {
  return around_a_centre(random.chance(0.6) ? textured(rows, columns, Texture::stretched, random)
                                            : any_texture(rows, columns, random),
                         random);
}

// Where sides and costs follow the sums of the coefficients, far more rows bind.
template <Sense Aim>
Problem non_negative(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  const double power = log_uniform(random, 1.0, 3.0);
  const double density = random.uniform(0.3, 1.5);
  for (double& entry : draft.values)
    entry = random.chance(density) ? std::pow(random.uniform(), power) : 0.0;
  const bool is_even = random.chance(0.6);
  const double side_spread = log_uniform(random, 0.01, 0.3);
  std::vector<double>& sides = Aim == Sense::maximize ? draft.row_upper : draft.row_lower;
  for (int i = 0; i < rows; ++i) {
    const double sum = std::reduce(draft.row(i).begin(), draft.row(i).end());
    sides[i] = (is_even ? 0.25 * sum : 0.1 * columns) * std::exp(side_spread * random.normal());
    for (int j = 0; j < columns; ++j) draft.cost[j] += is_even ? draft.row(i)[j] : 1.0;
  }
  const double cost_spread = log_uniform(random, 0.02, 0.5);
  for (double& cost : draft.cost) cost *= std::exp(cost_spread * random.normal()) / rows;
  draft.sense = Aim;
  draft.lower.assign(columns, 0.0);
  if (random.chance(0.4)) draft.upper.assign(columns, Aim == Sense::maximize ? 1.0 : 3.0);
  return draft.finish();
}

// Two rows for each observation bound its residual by one of the last `bounds` columns.
Problem fit(int observations, int features, int bounds, Random& random) {
  DenseDraft data = any_texture(observations, features, random);
  const std::vector<double> truth = normal_vector(features, random);
  const double noise = log_uniform(random, 0.05, 3.0);
  const bool is_normal = random.chance(0.5);
  DenseDraft draft(2 * observations, features + bounds);
  for (int i = 0; i < observations; ++i) {
    const double error = is_normal ? random.normal() : random.uniform(-1.0, 1.0);
    draft.row_upper[i] = draft.row_lower[observations + i] = data.product(i, truth) + noise * error;
    for (const int row : {i, observations + i}) {
      std::ranges::copy(data.row(i), draft.row(row).begin());
      draft.row(row)[features + i % bounds] = row == i ? -1.0 : 1.0;
    }
  }
  std::fill_n(draft.cost.rbegin(), bounds, 1.0);
  std::fill_n(draft.lower.rbegin(), bounds, 0.0);
  return draft.finish();
}

Problem maximum_fit(int rows, int columns, Random& random) {
  return fit(rows / 2, columns - 1, 1, random);
}

Problem absolute_fit(int rows, int columns, Random& random) {
  return fit(rows / 2, columns - rows / 2, rows / 2, random);
}

Problem dual_of_absolute_fit(int rows, int columns, Random& random) {
  const int observations = columns;
  const int features = rows;
  DenseDraft data = any_texture(observations, features, random);
  const std::vector<double> truth = normal_vector(features, random);
  const double noise = log_uniform(random, 0.05, 3.0);
  DenseDraft draft(rows, columns);
  for (int j = 0; j < columns; ++j) {
    draft.cost[j] = data.product(j, truth) + noise * random.normal();
    for (int i = 0; i < rows; ++i) draft.row(i)[j] = data.row(j)[i];
  }
  draft.row_lower.assign(rows, 0.0);
  draft.row_upper = draft.row_lower;
  draft.lower.assign(columns, -1.0);
  draft.upper.assign(columns, 1.0);
  return draft.finish();
}

Problem standard_form(int rows, int columns, Random& random) {
  DenseDraft draft = any_texture(rows, columns, random);
  const double power = log_uniform(random, 1.0, 4.0);
  std::vector<double> inside(columns);
  for (double& x : inside) x = std::pow(random.uniform(), power);
  for (double& cost : draft.cost) cost = random.uniform();
  const std::vector<double> duals = normal_vector(rows, random, random.integer(0, 1));
  for (int i = 0; i < rows; ++i) {
    draft.row_lower[i] = draft.row_upper[i] = draft.product(i, inside);
    for (int j = 0; j < columns; ++j) draft.cost[j] += duals[i] * draft.row(i)[j];
  }
  draft.lower.assign(columns, 0.0);
  return draft.finish();
}

// Gives a value sides around it, and returns a multiplier that those sides allow.
double enclose(double value, double width, const double (&shares)[2], double& lower, double& upper,
               Random& random) {
  const double draw = random.uniform();
  const bool has_lower = draw > std::min(shares[0], shares[1]);
  const bool has_upper = !has_lower || draw > std::max(shares[0], shares[1]);
  if (has_lower) lower = value - width * random.uniform(0.1, 2.0);
  if (has_upper) upper = value + width * random.uniform(0.1, 2.0);
  return random.uniform(has_upper ? -1.0 : 0.0, has_lower ? 1.0 : 0.0);
}

// Rows and columns with every kind of side, in units of their own.
Problem mixed(int rows, int columns, Random& random) {
  DenseDraft draft = any_texture(rows, columns, random);
  const std::vector<double> inside = normal_vector(columns, random, log_uniform(random, 0.3, 5.0));
  const double order = std::min(rows, columns);
  const double free_share = random.chance(0.5) ? random.uniform(0.0, 0.6) * order / columns : 0.0;
  const double equal_share = random.chance(0.5) ? random.uniform(0.0, 0.5) * order / rows : 0.0;
  const double column_shares[] = {random.uniform(-0.3, 1.3), random.uniform(-0.3, 1.3)};
  const double row_shares[] = {random.uniform(-0.3, 1.3), random.uniform(-0.3, 1.3)};
  const double width = log_uniform(random, 0.5, 4.0);
  for (int j = 0; j < columns; ++j) {
    if (random.chance(free_share)) continue;
    draft.cost[j] =
        enclose(inside[j], width, column_shares, draft.lower[j], draft.upper[j], random);
  }
  for (int i = 0; i < rows; ++i) {
    const double value = draft.product(i, inside);
    const double length = draft.length(i);
    const double dual =
        enclose(value, length, row_shares, draft.row_lower[i], draft.row_upper[i], random);
    if (random.chance(equal_share)) draft.row_lower[i] = draft.row_upper[i] = value;
    for (int j = 0; j < columns && length > 0.0; ++j)
      draft.cost[j] += dual / length * draft.row(i)[j];
  }
  return draft.finish();
}

}  // namespace

std::span<const DenseKind> training_kinds() {
  static constexpr DenseKind kKinds[] = {{"round", round_polytope, 1.0, 8.0},
                                         {"stretched", stretched_polytope, 1.5, 8.0},
                                         {"packing", non_negative<Sense::maximize>, 0.25, 4.0},
                                         {"covering", non_negative<Sense::minimize>, 0.25, 4.0},
                                         {"maximum fit", maximum_fit, 3.0, 8.0},
                                         {"absolute fit", absolute_fit, 1.2, 1.5},
                                         {"absolute fit, dual", dual_of_absolute_fit, 0.15, 0.5},
                                         {"standard form", standard_form, 0.15, 0.7},
                                         {"mixed, wide", mixed, 0.25, 1.2},
                                         {"mixed, tall", mixed, 1.2, 8.0},
                                         {"assorted, very wide", assorted_problem, 0.15, 0.33},
                                         {"assorted, wide", assorted_problem, 0.33, 0.7},
                                         {"assorted, square", assorted_problem, 0.7, 1.4},
                                         {"assorted, oblong", assorted_problem, 1.4, 2.5},
                                         {"assorted, tall", assorted_problem, 2.5, 4.0},
                                         {"assorted, very tall", assorted_problem, 4.0, 8.0}};
  return kKinds;
}

}  // namespace smm
