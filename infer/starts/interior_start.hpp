#pragma once

#include <memory>

#include "core/simplex/simplex.hpp"
#include "infer/monitor.hpp"
#include "infer/starts/starter.hpp"

namespace smm {

class InteriorPoint;

/// The interior-point method, and then the crossover, on the simplex's present problem. Unlike the
/// other starts it allocates, and gives that memory back once it has guessed.
class InteriorStart final : public Starter {
 public:
  InteriorStart(const Job& job, Simplex& simplex, Monitor& monitor, int threads);
  ~InteriorStart();

  /// For a new problem.
  void forget();
  /// The usual work of a guess, or infinity if it would not fit in memory. That takes an ordering,
  /// which a guess that `goes_on` keeps. Nothing if the budget ran out; the next call goes on.
  std::optional<double> estimate_work();
  /// Throws Error if the factor would not fit in memory.
  std::optional<Guess> guess(bool goes_on) override;

 private:
  struct Run;

  bool analyse();
  void log(const InteriorPoint& method);
  bool iterate(InteriorPoint& method);

  Job job_;
  Simplex& simplex_;
  Monitor& monitor_;
  int threads_;
  std::unique_ptr<Run> run_;
  Basis basis_;
};

}  // namespace smm
