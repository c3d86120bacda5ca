#include <glpk.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "native/timing.hpp"
#include "smm/problem.hpp"

namespace smm::bench {
namespace {

// GLPK counts from 1.
struct Triplets {
  std::vector<int> rows{0};
  std::vector<int> columns{0};
  std::vector<double> values{0.0};
};

Triplets triplets_of(const Matrix& matrix) {
  Triplets triplets;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      triplets.rows.push_back(i + 1);
      triplets.columns.push_back(row.column(k) + 1);
      triplets.values.push_back(row.values[k]);
    }
  }
  return triplets;
}

int bound_kind(double lower, double upper) {
  if (std::isinf(lower)) return std::isinf(upper) ? GLP_FR : GLP_UP;
  if (std::isinf(upper)) return GLP_LO;
  return lower == upper ? GLP_FX : GLP_DB;
}

void load(glp_prob* lp, const Problem& problem, const Triplets& triplets) {
  glp_set_obj_dir(lp, problem.sense == Sense::maximize ? GLP_MAX : GLP_MIN);
  glp_set_obj_coef(lp, 0, problem.offset);
  glp_add_rows(lp, problem.matrix.rows());
  glp_add_cols(lp, problem.matrix.columns());
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double lower = problem.row_lower[i];
    const double upper = problem.row_upper[i];
    glp_set_row_bnds(lp, i + 1, bound_kind(lower, upper), lower, upper);
  }
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    const double lower = problem.lower[j];
    const double upper = problem.upper[j];
    glp_set_col_bnds(lp, j + 1, bound_kind(lower, upper), lower, upper);
    glp_set_obj_coef(lp, j + 1, problem.cost[j]);
  }
  glp_load_matrix(lp, static_cast<int>(triplets.values.size()) - 1, triplets.rows.data(),
                  triplets.columns.data(), triplets.values.data());
}

}  // namespace

/// The matrix is put into GLPK's input format before the clock starts.
extern "C" Outcome bench_glpk_solve(const Problem* problem, bool dual, bool presolve, bool scale,
                                    bool steepest, double time_limit) {
  const Triplets triplets = triplets_of(problem->matrix);
  glp_term_out(GLP_OFF);
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  settings.meth = dual ? GLP_DUALP : GLP_PRIMAL;
  settings.r_test = dual ? GLP_RT_FLIP : GLP_RT_HAR;
  settings.presolve = presolve ? GLP_ON : GLP_OFF;
  settings.pricing = steepest ? GLP_PT_PSE : GLP_PT_STD;
  settings.tm_lim = static_cast<int>(std::min(1e3 * time_limit + 1.0, 1e9));

  const Stopwatch watch;
  glp_prob* lp = glp_create_prob();
  load(lp, *problem, triplets);
  if (scale) glp_scale_prob(lp, GLP_SF_AUTO);
  // Each boxed column starts at the bound that its cost prefers, which is dual feasible.
  for (int j = 0; dual && j < problem->matrix.columns(); ++j) {
    const bool prefers_upper = (problem->cost[j] > 0.0) == (problem->sense == Sense::maximize);
    glp_set_col_stat(lp, j + 1, prefers_upper ? GLP_NU : GLP_NL);
  }
  const bool optimal = glp_simplex(lp, &settings) == 0 && glp_get_status(lp) == GLP_OPT;
  const Outcome outcome{watch.seconds(), optimal ? glp_get_obj_val(lp) : NAN, glp_get_it_cnt(lp),
                        optimal};
  glp_delete_prob(lp);
  return outcome;
}

}  // namespace smm::bench
