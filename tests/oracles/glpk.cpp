#include "oracles/glpk.hpp"

#include <glpk.h>

#include <cmath>
#include <memory>
#include <stdexcept>
#include <vector>

#include "oracles/proofs.hpp"

namespace smm::test {
namespace {

int bound_kind(double lower, double upper) {
  if (std::isinf(lower)) return std::isinf(upper) ? GLP_FR : GLP_UP;
  if (std::isinf(upper)) return GLP_LO;
  return lower == upper ? GLP_FX : GLP_DB;
}

// The power of two that makes whole numbers of them all.
double common_denominator(std::initializer_list<std::span<const double>> lists) {
  double factor = 1.0;
  for (const std::span<const double> values : lists) {
    for (const double value : values) {
      while (value * factor != std::floor(value * factor)) factor *= 2.0;
    }
  }
  return factor;
}

// GLPK takes only whole numbers as they are. Returns the factor by which the objective has grown.
double make_whole(Problem& problem) {
  const auto scale = [](std::span<double> values, double factor) {
    for (double& value : values) value *= factor;
  };
  const double of_sides =
      common_denominator({problem.lower, problem.upper, problem.row_lower, problem.row_upper});
  const double of_entries = common_denominator({problem.matrix.values()});
  const double of_costs = common_denominator({problem.cost});
  scale(problem.lower, of_sides);
  scale(problem.upper, of_sides);
  scale(problem.row_lower, of_sides * of_entries);
  scale(problem.row_upper, of_sides * of_entries);
  scale(problem.matrix.values(), of_entries);
  scale(problem.cost, of_costs);
  return of_sides * of_costs;
}

// The last row is the objective: GLPK sums its own in doubles, even after the exact simplex.
void load(glp_prob* lp, const Problem& problem) {
  glp_set_obj_dir(lp, problem.sense == Sense::maximize ? GLP_MAX : GLP_MIN);
  const auto set_row = [lp](int i, const Matrix::Row& row) {
    std::vector<int> columns{0};
    std::vector<double> values{0.0};
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      columns.push_back(row.column(k) + 1);
      values.push_back(row.values[k]);
    }
    glp_set_mat_row(lp, i + 1, static_cast<int>(row.values.size()), columns.data(), values.data());
  };
  set_row(problem.matrix.rows(), {problem.cost});
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    const double lower = problem.lower[j];
    const double upper = problem.upper[j];
    glp_set_col_bnds(lp, j + 1, bound_kind(lower, upper), lower, upper);
    glp_set_obj_coef(lp, j + 1, problem.cost[j]);
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double lower = problem.row_lower[i];
    const double upper = problem.row_upper[i];
    glp_set_row_bnds(lp, i + 1, bound_kind(lower, upper), lower, upper);
    set_row(i, problem.matrix.row(i));
  }
}

}  // namespace

Answer glpk_answer(const Problem& problem, Arithmetic arithmetic) {
  if (has_crossing_sides(problem)) return {Status::infeasible};  // GLPK calls that a bad call.
  glp_term_out(GLP_OFF);
  const std::unique_ptr<glp_prob, void (*)(glp_prob*)> owner(glp_create_prob(), glp_delete_prob);
  glp_prob* lp = owner.get();
  // One fixed column more, since glp_exact refuses a problem without any.
  const int objective_row = problem.matrix.rows() + 1;
  glp_add_rows(lp, objective_row);
  glp_add_cols(lp, problem.matrix.columns() + 1);
  load(lp, problem);
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.it_lim = 100'000;
  if (arithmetic == Arithmetic::floating) glp_scale_prob(lp, GLP_SF_AUTO);
  double growth = 1.0;
  if (arithmetic == Arithmetic::to_the_bit) {
    glp_smcp brief = settings;
    brief.it_lim = 10 * objective_row;  // On such problems it may cycle.
    glp_simplex(lp, &brief);
    Problem whole = problem;
    growth = make_whole(whole);
    load(lp, whole);
  } else {
    glp_simplex(lp, &settings);
  }
  // The exact simplex goes on from that basis, unless it is singular in exact arithmetic.
  if (arithmetic != Arithmetic::floating && glp_exact(lp, &settings) != 0) {
    glp_std_basis(lp);
    if (glp_exact(lp, &settings) != 0) throw std::runtime_error("glp_exact failed");
  }
  switch (glp_get_status(lp)) {
    case GLP_OPT:
      return {Status::optimal, glp_get_row_prim(lp, objective_row) / growth + problem.offset};
    case GLP_NOFEAS:
      return {Status::infeasible};
    case GLP_UNBND:
      return {Status::unbounded};
    default:
      throw std::runtime_error("GLPK has no verdict");
  }
}

}  // namespace smm::test
