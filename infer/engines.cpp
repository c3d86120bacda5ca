#include "infer/engines.hpp"

#include <fmt/core.h>

#include "core/lp/presolve/presolve.hpp"
#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/small/small_simplex.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/support/memory.hpp"
#include "core/surface/surface_engine.hpp"
#include "infer/guides.hpp"
#include "infer/precise_engine.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void require_memory(const Matrix& matrix, double needed, bool is_sparse) {
  if (fits_in_memory(needed)) return;
  throw Error(
      fmt::format("a problem of {} columns and {} rows needs {:.1f} GB with the {} factorisation, "
                  "and {:.1f} GB are available",
                  matrix.columns(), matrix.rows(), needed / 1e9, is_sparse ? "sparse" : "dense",
                  memory_limit() / 1e9));
}

}  // namespace

void Engines::set_aside(double spare_bytes) {
  constexpr double kAlignmentBytes = 8.0 * 1024;
  const Matrix& matrix = job_.problem.matrix;
  double bytes = spare_bytes + PreciseEngine::bytes_needed(matrix) + kAlignmentBytes;
  if (!layout_.is_sparse) {
    bytes += dense_bytes_needed();
    if (layout_.has_small_simplex) bytes += SmallSimplex::bytes_needed(matrix);
  }
  // Little of it is touched by a working set, or where only a failed proof needs it.
  job_.arena.set_aside(static_cast<std::size_t>(bytes), !layout_.is_tall && !layout_.is_sparse);
  if (!layout_.has_simplex) surface_ = &make_surface();
}

double Engines::dense_bytes_needed() const {
  const Matrix& matrix = job_.problem.matrix;
  double bytes = layout_.has_simplex ? DenseTableau::bytes_needed(matrix) + matrix.rows() : 0.0;
  if (layout_.has_surface)
    bytes += SurfaceEngine::bytes_needed(matrix, options_.threads) + steering_bytes(options_);
  return bytes;
}

bool Engines::set_up(const SolverSetUp& set_up, const Engines* narrower) {
  // Once a problem has grown this much, it gets new factors and scales.
  constexpr double kGrowth = 1.25;
  const Matrix& matrix = job_.problem.matrix;
  if (layout_.has_core) core_ = std::make_unique<CoreEngine>(job_, set_up.learned);
  if (!layout_.is_sparse) {
    require_memory(matrix, dense_bytes_needed(), false);
    return false;
  }
  require_memory(matrix, SparseTableau::bytes_needed(matrix) + Presolve::bytes_needed(matrix),
                 true);
  const bool inherits = narrower != nullptr && narrower->factors_ != nullptr &&
                        narrower->simplex_->is_factorised() &&
                        narrower->factors_->has_room_for(matrix);
  if (set_up.is_edited)
    factors_ = inherits ? narrower->factors_ : std::make_shared<SparseFactors>(matrix, kGrowth);
  sparse_tableau_ =
      &job_.arena.make<SparseTableau>(matrix, job_.arena, factors_.get(), set_up.shared.get());
  simplex();
  if (!inherits) return false;
  sparse_tableau_->extend(*narrower->sparse_tableau_, LpView::of(job_.problem));
  simplex_->adopt_tableau();
  return true;
}

Simplex& Engines::simplex() {
  if (simplex_ != nullptr) return *simplex_;
  Arena& arena = job_.arena;
  Tableau* tableau = sparse_tableau_;
  if (tableau == nullptr)
    tableau = &arena.make<DenseTableau>(job_.problem.matrix, checker_.row_scan(), arena);
  const Variant variant = options_.walk == Walk::primal ? Variant::primal
                          : options_.walk == Walk::dual ? Variant::dual
                                                        : Variant::either;
  simplex_ = &arena.make<Simplex>(job_, *tableau, variant);
  return *simplex_;
}

Engine& Engines::make_surface() {
  const Fallback fallback = options_.guide == Guide::exact ? Fallback::needless
                            : options_.fallback            ? Fallback::exact_step
                                                           : Fallback::stop;
  auto& engine = job_.arena.make<SurfaceEngine>(job_, options_.threads, fallback);
  engine.steer_by(make_steering(options_, engine.face(), job_.arena));
  return engine;
}

Engine& Engines::operator[](EngineKind kind) {
  Arena& arena = job_.arena;
  switch (kind) {
    case EngineKind::small_simplex:
      if (small_simplex_ == nullptr)
        small_simplex_ = &arena.make<SmallSimplex>(job_, checker_.row_scan());
      return *small_simplex_;
    case EngineKind::core:
      return *core_;
    case EngineKind::surface:
      if (surface_ == nullptr) surface_ = &make_surface();
      return *surface_;
    case EngineKind::precise:
      if (precise_ == nullptr)
        precise_ = &arena.make<PreciseEngine>(job_, checker_, options_.fallback);
      return *precise_;
    case EngineKind::simplex:
      break;
  }
  return simplex();
}

}  // namespace smm
