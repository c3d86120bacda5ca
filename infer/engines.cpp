#include "infer/engines.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/lp/density.hpp"
#include "core/lp/row_product.hpp"
#include "core/proof/repairs.hpp"
#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/support/memory.hpp"
#include "infer/apex_choice.hpp"
#include "infer/apex_start.hpp"
#include "infer/learned_start.hpp"
#include "infer/refinement.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Beyond this many rows a column, a pass over all of them at each step costs more than the steps
// that the faces save.
constexpr int kTallRows = 8;
constexpr int kFewRows = 64;
// The faces' factorisation holds n x n numbers, however few the rows are.
constexpr int kMostFaceColumns = 2000;
// The sparse factorisation needs at most this share of nonzeros, and a tableau of this many
// entries.
constexpr double kSparseShare = 0.2;
constexpr double kSmallTableau = 8000.0;
// An edit is mostly followed by few steps and another edit, so the factorisation weighs more, and
// this order is enough.
constexpr int kLeastEditedOrder = 40;

// A dense step passes over the whole tableau, eight entries in a few cycles. A sparse step has a
// price of its own, and then follows the nonzeros.
bool prefers_sparse(const Matrix& matrix, const SolverSetUp& set_up) {
  const double n = matrix.columns();
  const double rows = std::min<double>(matrix.rows(), 2.0 * n);
  const bool is_large =
      rows * n >= kSmallTableau || (set_up.is_edited && order_of(matrix) >= kLeastEditedOrder);
  if (!is_large) return false;
  const double nonzeros = estimate_nonzeros(matrix);
  return nonzeros < kSparseShare * rows * n;
}

// Even from a feasible point. The dual walk takes more steps but cheaper ones, and its first phase
// costs a step for each free column. A network makes the steps on faces dearer still.
bool is_dual_quicker(const Problem& problem, int rows, Guide guide) {
  constexpr int kManyColumns = 80;
  constexpr int kManyBoxedColumns = 45;
  const int n = problem.matrix.columns();
  if (n <= kSmallColumns) return false;
  int bounds = 0;
  for (int j = 0; j < n; ++j)
    bounds += (problem.lower[j] > -kHuge ? 1 : 0) + (problem.upper[j] < kHuge ? 1 : 0);
  if (guide == Guide::network) return bounds >= n;
  return bounds == 2 * n ? n >= kManyBoxedColumns || rows <= 2 * n
                         : n >= kManyColumns && bounds >= n;
}

// What only a failed proof needs.
double recovery_bytes(const Job& job) {
  const Matrix& matrix = job.problem.matrix;
  return Refinement::bytes_needed(matrix) + Repairs::bytes_needed(matrix) +
         PreciseEngine::bytes_needed(matrix);
}

void require_memory(const Matrix& matrix, double needed, bool is_sparse) {
  if (fits_in_memory(needed)) return;
  throw Error(
      fmt::format("a problem of {} columns and {} rows needs {:.1f} GB with the {} factorisation, "
                  "and {:.1f} GB "
                  "are available",
                  matrix.columns(), matrix.rows(), needed / 1e9, is_sparse ? "sparse" : "dense",
                  memory_limit() / 1e9));
}

}  // namespace

bool implies_surface(const Options& options) {
  if (options.method != Method::automatic) return options.method == Method::surface;
  const bool is_for_faces = !options.fallback || !options.snap;
  return (is_for_faces && options.walk != Walk::dual) ||
         (options.guide == Guide::network && network_of(options.model).parts.empty());
}

bool is_factorised_sparsely(const Matrix& matrix, const Options& options) {
  return !implies_surface(options) && prefers_sparse(matrix, {});
}

Engines::Engines(const Job& job, const SolverSetUp& set_up, const Engines* narrower)
    : job_(job), needs_faces_(implies_surface(job.options)) {
  const Matrix& matrix = job.problem.matrix;
  const Factorisation factorisation = set_up.factorisation;
  if (needs_faces_ && job.options.walk == Walk::dual) {
    throw Error(
        job.options.method == Method::surface
            ? "the surface method has no dual walk"
            : "this model holds only a direction network, which steers only the primal walk");
  }
  is_sparse_ = !needs_faces_ &&
               (factorisation == Factorisation::automatic ? prefers_sparse(matrix, set_up)
                                                          : factorisation == Factorisation::sparse);
  if (is_sparse_) {
    set_up_sparse(set_up.is_edited, narrower);
    return;
  }
  has_faces_ = needs_faces_ || (job.options.method == Method::automatic &&
                                matrix.columns() <= std::max(kMostFaceColumns, 2 * matrix.rows()));
  double bytes = has_faces_ ? FaceEngine::bytes_needed(matrix, job.options) : 0.0;
  if (!needs_faces_) bytes += DenseTableau::bytes_needed(matrix) + 2.0 * matrix.rows();
  require_memory(matrix, bytes, false);
  if (family_for(job.options) != nullptr) bytes += BasisTrial::dense_bytes_needed(matrix);
  may_be_small_ = !needs_faces_ && job.options.walk != Walk::primal &&
                  factorisation == Factorisation::automatic && SmallEngine::suits(matrix);
  if (may_be_small_) bytes += SmallEngine::bytes_needed(matrix);
  bytes += recovery_bytes(job);
  may_look_ = !needs_faces_ && ApexStart::can_see(job);
  if (may_look_) bytes += ApexStart::bytes_needed(matrix);
  // A working set touches little of that.
  const bool is_mostly_spare = !needs_faces_ && job.options.walk != Walk::primal &&
                               matrix.rows() / kTallRows > matrix.columns();
  job.arena.set_aside(static_cast<std::size_t>(bytes) + 8 * 1024, !is_mostly_spare);
  if (needs_faces_) face();
}

void Engines::set_up_sparse(bool is_edited, const Engines* narrower) {
  // Once a problem has grown this much, it gets new factors and scales.
  constexpr double kGrowth = 1.25;
  const Matrix& matrix = job_.problem.matrix;
  require_memory(matrix, SparseTableau::bytes_needed(matrix) + Presolve::bytes_needed(matrix),
                 true);
  const bool inherits = narrower != nullptr && narrower->factorised() != nullptr &&
                        narrower->factors_->has_room_for(matrix);
  if (is_edited)
    factors_ = inherits ? narrower->factors_ : std::make_shared<SparseFactors>(matrix, kGrowth);
  sparse_tableau_ = &job_.arena.make<SparseTableau>(matrix, job_.arena, factors_.get());
  vertex();
  job_.arena.set_aside(static_cast<std::size_t>(recovery_bytes(job_)), false);
  if (!inherits) return;
  sparse_tableau_->extend(*narrower->sparse_tableau_, LpView::of(job_.problem));
  vertex_->adopt_tableau();
}

// Its basis may lie outside, which is of no use to a walk that must soon show a feasible point.
ApexStart* Engines::apex_start(bool is_asked) {
  if (!may_look_) return nullptr;
  if (!is_asked && (may_be_small_ || job_.options.walk == Walk::primal ||
                    !looks_pay(job_.problem, job_.scratch)))
    return nullptr;
  if (apex_ != nullptr) return apex_;
  const ApexWeights weights = ApexWeights::of(network_of(job_.options.model));
  if (!weights.is_empty()) apex_ = &job_.arena.make<ApexStart>(job_, weights);
  return apex_;
}

SmallEngine& Engines::small() {
  if (small_ == nullptr) small_ = &job_.arena.make<SmallEngine>(job_);
  return *small_;
}

FaceEngine& Engines::face() {
  if (face_ == nullptr) face_ = &job_.arena.make<FaceEngine>(job_);
  return *face_;
}

VertexEngine& Engines::vertex() {
  if (vertex_ != nullptr) return *vertex_;
  Arena& arena = job_.arena;
  const Matrix& matrix = job_.problem.matrix;
  if (is_sparse_) {
    vertex_ =
        &arena.make<VertexEngine>(job_, *sparse_tableau_, &arena.make<Presolve>(matrix, arena));
  } else {
    vertex_ = &arena.make<VertexEngine>(
        job_, arena.make<DenseTableau>(matrix, job_.checker.row_scan(), arena), nullptr);
  }
  return *vertex_;
}

PreciseEngine& Engines::precise() {
  if (precise_ == nullptr) precise_ = &job_.arena.make<PreciseEngine>(job_);
  return *precise_;
}

// It has no point to show on the way. A textbook's example walks as its picture would show it.
bool Engines::prefers_small(const Origin& origin) const {
  constexpr int kTextbookWalls = 8;
  const bool is_example =
      job_.options.walk == Walk::automatic &&
      job_.problem.matrix.rows() + job_.problem.matrix.columns() <= kTextbookWalls;
  return may_be_small_ && origin.is_plain() && !job_.options.on_step && !is_example;
}

bool Engines::is_plain_start_feasible() {
  write_plain_start(job_.problem, job_.scratch);
  return job_.checker.is_feasible(job_.scratch);
}

// From a feasible point the faces need half the steps of the dual walk, and every point on the way
// is of use. From outside, and after the sides have moved, the dual walk has less to do.
bool Engines::prefers_faces(const Origin* origin, const Engine* last, const Changes& changes) {
  if (!has_faces_) return false;
  if (job_.options.walk != Walk::automatic) return job_.options.walk == Walk::primal;
  if (origin != nullptr && !origin->ranked_rows.empty()) return false;
  if (origin == nullptr) return last == face_ && !changes.sides && !changes.matrix;
  if (!origin->is_plain()) return !origin->basis;
  const int rows = job_.problem.matrix.rows();
  if (job_.problem.matrix.columns() > std::max(kFewRows, 2 * rows)) return false;
  return rows <= std::max(kFewRows, kTallRows * job_.problem.matrix.columns()) &&
         !is_dual_quicker(job_.problem, rows, job_.options.guide) && is_plain_start_feasible();
}

Engine& Engines::choose(const Origin* origin, Engine* last, const Changes& changes, bool goes_on) {
  if (origin == nullptr && goes_on && !changes.any() && last != small_) return *last;
  if (is_sparse_) return *vertex_;
  if (origin != nullptr && prefers_small(*origin)) return small();
  if (needs_faces_ || prefers_faces(origin, last, changes)) return face();
  return vertex();
}

std::string_view Engines::method_of(const Engine& engine) const {
  if (&engine == face_) return "surface";
  if (is_precise(&engine))
    return needs_faces_ ? "surface, finished in 256 bits" : "simplex, 256 bits";
  return is_sparse_ ? "simplex, sparse" : "simplex, dense";
}

Engine* Engines::second_choice(const Engine& failed) {
  if (const Origin plain; &failed == small_)
    return prefers_faces(&plain, nullptr, {}) ? static_cast<Engine*>(&face()) : &vertex();
  if (!has_faces_ || needs_faces_ || job_.options.walk != Walk::automatic) return nullptr;
  return &failed == face_ ? static_cast<Engine*>(&vertex()) : &face();
}

}  // namespace smm
