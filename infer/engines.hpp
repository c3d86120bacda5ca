#pragma once

#include <memory>

#include "core/proof/checker.hpp"
#include "core/simplex/simplex.hpp"
#include "infer/core_engine.hpp"
#include "infer/plan.hpp"

namespace smm {

class SparseTableau;
struct SparseFactors;

/// The engines of one solver. Their memory is set aside at once, but each is built only when it is
/// first needed.
class Engines {
 public:
  Engines(const Job& job, const Options& options, const Layout& layout, ProofChecker& checker)
      : job_(job), options_(options), layout_(layout), checker_(checker) {}

  /// Builds the sparse simplex, if that is the layout's. `narrower` are the engines of the same
  /// problem but for its last columns, or null. Returns whether it has taken over their basis and
  /// its factors. Throws Error if memory is short.
  bool set_up(const SolverSetUp& set_up, const Engines* narrower);
  /// Last of all: sets aside the memory of the others, and `spare_bytes` more. Throws Error if the
  /// surface method is the only one, and its model does not fit the problem.
  void set_aside(double spare_bytes);

  Engine& operator[](EngineKind kind);
  Simplex& simplex();

 private:
  double dense_bytes_needed() const;
  Engine& make_surface();

  Job job_;
  const Options& options_;
  const Layout& layout_;
  ProofChecker& checker_;
  std::shared_ptr<SparseFactors> factors_;  // Only after an edit.
  SparseTableau* sparse_tableau_ = nullptr;
  Simplex* simplex_ = nullptr;
  std::unique_ptr<CoreEngine> core_;
  Engine* small_simplex_ = nullptr;
  Engine* surface_ = nullptr;
  Engine* precise_ = nullptr;
};

}  // namespace smm
