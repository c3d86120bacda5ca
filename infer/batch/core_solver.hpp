#pragma once

#include <memory>

#include "core/lp/density.hpp"
#include "core/simplex/family/majority_basis.hpp"
#include "core/simplex/family/tableau_reader.hpp"
#include "infer/batch/group_solver.hpp"

namespace smm {

/// Solves scenarios on the family's core, in rounds. Within a round the core stays as it is, so the
/// answers do not depend on the threads. Between rounds it takes in the walls that were missed.
class CoreSolver {
 public:
  /// The matrix must outlive it.
  CoreSolver(const Matrix& matrix, double tolerance) : matrix_(matrix), tolerance_(tolerance) {}
  /// The two share the centre and the core.
  CoreSolver(const CoreSolver& other)
      : matrix_(other.matrix_), tolerance_(other.tolerance_), known_(other.known_) {}

  /// Whether there is no centre, or the scenarios have moved so far from it that a new one would
  /// pay.
  bool needs_centre() const { return !known_.centre || known_.regret > known_.price; }
  /// Begins anew on that basis of the typical scenario, which took `work` to find. The first core
  /// holds the columns and rows that `has_changed` marks. Returns the work with its own.
  double centre_on(const Basis& basis, const Scenario& typical, double work,
                   const Basis& has_changed, BatchCall& call);
  /// Whether the majority basis would by now have saved the price of moving there; or, after that
  /// move, whether the former centre was better. A nearer basis does not always make shorter walks.
  bool prefers_to_move() const;
  /// The core keeps its walls. Returns the work.
  double move_centre(const Scenario& typical, BatchCall& call);
  /// Begins on a model's centre and core.
  void adopt(const std::shared_ptr<const LearnedCore>& learned, bool predicts,
             const Scenario& typical, BatchCall& call);
  /// So many scenarios suit the next round.
  std::size_t round_size() const;
  CoreOutcome solve_round(std::span<const Pending> scenarios, BatchCall& call);

  /// Whether enough is known of the walks to give them to a GPU.
  bool can_offload() const;
  /// Of up to `most` scenarios, from that one on.
  std::optional<OffloadOutcome> offload_round(const Offload& offload, std::size_t first,
                                              std::size_t most, BatchCall& call);

  /// Estimates: of `centre_on`, and of so many scenarios that need no step.
  double centring_work() const;
  double least_work(std::size_t scenarios) const;

  /// By wall: whether the next round's core is to hold it.
  std::span<const char> wanted_walls() const { return known_.is_wanted; }
  /// Both are null before the first centre.
  const Core* core() const { return known_.core.get(); }
  const CentralBasis* central_basis() const {
    return known_.centre ? &known_.centre->basis : nullptr;
  }

 private:
  struct Worker {
    Worker(const Matrix& matrix, double tolerance) : solver(matrix, tolerance) {}

    GroupSolver solver;
    TableauReader reader;
  };

  /// What has been found out on one centre.
  struct Knowledge {
    std::shared_ptr<const Centre> centre;
    std::shared_ptr<const Core> core;
    std::vector<char> is_wanted = {};    ///< By wall: whether the next round's core is to hold it.
    std::vector<char> is_surveyed = {};  ///< Likewise, once the survey has ended.
    bool is_core_outdated = false;
    std::size_t solved = 0;
    Walks from_centre = {};
    Walks from_neighbour = {};
    double price = 0.0;             ///< The work until the survey ended.
    double least_walk = kInfinity;  ///< The least that from_centre's mean has been.
    double regret = 0.0;            ///< The work of walks that were far longer.
    MajorityBasis majority = {};
    double voted_work = 0.0;  ///< Of the walks from the centre whose optima it has counted.
    double factorising_work = 0.0;
    double reading_work = kInfinity;               ///< Of the whole core.
    std::shared_ptr<const Knowledge> former = {};  ///< Until the move has proven itself.
    bool is_settled = false;                       ///< It takes no more votes.
  };

  Worker& worker(int thread);
  void begin_on(Centre centre, std::shared_ptr<const Core> core, const Scenario& typical);
  double rebuild_core(BatchCall& call);
  void learn_from(const CoreOutcome& round, std::size_t solved);

  const Matrix& matrix_;
  double tolerance_;
  double nonzeros_ = estimate_nonzeros(matrix_);
  Knowledge known_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace smm
