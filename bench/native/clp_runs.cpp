#include <ClpPackedMatrix.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>
#include <algorithm>
#include <cmath>
#include <vector>

#include "native/timing.hpp"
#include "smm/problem.hpp"

namespace smm::bench {
namespace {

// Bits of the last argument of ClpSimplex::dual and primal.
constexpr int kKeepWorkAreas = 1;
constexpr int kKeepFactorisation = 2;
constexpr int kSkipInitialisation = 4;

CoinPackedMatrix by_columns(const Matrix& matrix) {
  std::vector<int> rows;
  std::vector<int> columns;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      rows.push_back(i);
      columns.push_back(row.column(k));
    }
  }
  CoinPackedMatrix packed(true, rows.data(), columns.data(), matrix.values().data(),
                          static_cast<int>(rows.size()));
  packed.setDimensions(matrix.rows(), matrix.columns());
  return packed;
}

void load(ClpSimplex& model, const Problem& problem, const CoinPackedMatrix& matrix, bool scale) {
  model.setLogLevel(0);
  model.loadProblem(matrix, problem.lower.data(), problem.upper.data(), problem.cost.data(),
                    problem.row_lower.data(), problem.row_upper.data());
  model.setOptimizationDirection(problem.sense == Sense::maximize ? -1.0 : 1.0);
  if (!scale) model.scaling(0);
}

void walk(ClpSimplex& model, bool dual, int keep) {
  if (dual) {
    model.dual(0, keep);
  } else {
    model.primal(0, keep);
  }
}

Outcome outcome_of(const ClpSimplex& model, const Problem& problem, const Stopwatch& watch) {
  const bool optimal = model.isProvenOptimal();
  return {watch.seconds(), optimal ? model.objectiveValue() + problem.offset : NAN,
          model.numberIterations(), optimal};
}

}  // namespace

extern "C" {

/// The matrix is put into Clp's format, and the empty model made, before the clock starts.
Outcome bench_clp_solve(const Problem* problem, bool dual, bool presolve, bool scale,
                        double time_limit) {
  const CoinPackedMatrix matrix = by_columns(problem->matrix);
  ClpSimplex model;
  model.setMaximumSeconds(time_limit);
  const Stopwatch watch;
  load(model, *problem, matrix, scale);
  if (presolve) {
    ClpSolve settings;
    settings.setSolveType(dual ? ClpSolve::useDual : ClpSolve::usePrimal);
    settings.setSpecialOption(2, 1);  // Leave Ctrl-C alone.
    model.initialSolve(settings);
  } else {
    walk(model, dual, 0);
  }
  return outcome_of(model, *problem, watch);
}

ClpSimplex* bench_clp_open(const Problem* problem) {
  auto* model = new ClpSimplex;
  load(*model, *problem, by_columns(problem->matrix), false);
  walk(*model, true, kKeepWorkAreas);
  return model;
}

/// Goes on from the last basis and, if `keep` and the matrix is the same, from its factorisation.
Outcome bench_clp_tick(ClpSimplex* model, const Problem* now, bool with_matrix, bool dual,
                       bool keep) {
  auto* matrix = with_matrix ? new ClpPackedMatrix(by_columns(now->matrix)) : nullptr;
  const Stopwatch watch;
  for (int j = 0; j < model->numberColumns(); ++j) model->setObjectiveCoefficient(j, now->cost[j]);
  for (int i = 0; i < model->numberRows(); ++i) model->setRowUpper(i, now->row_upper[i]);
  if (with_matrix) model->replaceMatrix(matrix, true);
  walk(*model, dual,
       keep && !with_matrix ? kKeepWorkAreas | kKeepFactorisation | kSkipInitialisation : 0);
  return outcome_of(*model, *now, watch);
}

void bench_clp_close(ClpSimplex* model) { delete model; }

}  // extern "C"
}  // namespace smm::bench
