#pragma once

#include <memory>

#include "infer/face_engine.hpp"
#include "infer/precise_engine.hpp"
#include "infer/small_engine.hpp"
#include "infer/solver_set_up.hpp"
#include "infer/vertex_engine.hpp"

namespace smm {

class ApexStart;
class SparseTableau;
struct SparseFactors;

/// The engines that one problem may need, and the choice between them. Their memory is set aside at
/// once, but each is built only when it is first chosen.
class Engines {
 public:
  /// Throws Error if they would not fit in memory, or the model does not fit the problem.
  /// `narrower` are those of the same problem but for its last columns, or null.
  Engines(const Job& job, const SolverSetUp& set_up, const Engines* narrower);

  /// The engine that stands on factors that can be passed on, or null. Before the first solve,
  /// those are `narrower`'s.
  Engine* factorised() const {
    return factors_ != nullptr && vertex_->is_factorised() ? vertex_ : nullptr;
  }

  /// The apex start for a solve from the problem alone, if there can be one and it pays or
  /// `is_asked`; else null.
  ApexStart* apex_start(bool is_asked);
  /// The engine for a solve that begins at `origin`, or where `last` stands if there is none.
  Engine& choose(const Origin* origin, Engine* last, const Changes& changes, bool goes_on);
  /// One that has not been tried, after `failed` has given up; or null.
  Engine* second_choice(const Engine& failed);
  /// For Result::method.
  std::string_view method_of(const Engine& engine) const;
  const Job& job() const { return job_; }
  /// The last resort.
  PreciseEngine& precise();
  bool is_precise(const Engine* engine) const { return engine != nullptr && engine == precise_; }

 private:
  void set_up_sparse(bool is_edited, const Engines* narrower);
  SmallEngine& small();
  FaceEngine& face();
  VertexEngine& vertex();
  bool prefers_faces(const Origin* origin, const Engine* last, const Changes& changes);
  bool prefers_small(const Origin& origin) const;
  bool is_plain_start_feasible();

  Job job_;
  bool is_sparse_;
  bool needs_faces_;
  bool has_faces_ = false;
  bool may_be_small_ = false;
  bool may_look_ = false;
  std::shared_ptr<SparseFactors> factors_;  // Only after an edit.
  SparseTableau* sparse_tableau_ = nullptr;
  ApexStart* apex_ = nullptr;
  SmallEngine* small_ = nullptr;
  FaceEngine* face_ = nullptr;
  VertexEngine* vertex_ = nullptr;
  PreciseEngine* precise_ = nullptr;
};

}  // namespace smm
