#pragma once

#include "core/proof/checker.hpp"
#include "core/simplex/family/reduction.hpp"
#include "infer/batch/batch_call.hpp"
#include "infer/batch/centre.hpp"

namespace smm {

/// Up to kPadding scenarios, and how they are to be solved.
struct Group {
  std::span<const Pending> scenarios;
  /// Those in this range begin where the one before has ended, and not on the central basis. Before
  /// the first is the last of the solver's last group, which must have been whole.
  int first_chained = 0;
  int end_chained = 0;
  /// One that needs more from there begins again on the central basis.
  double most_chained_work = 0.0;
  /// Whether to find out which walls they need.
  bool is_surveyed = false;
  /// Whether their optima count towards the majority basis.
  bool votes = false;
};

/// The work and the steps of some walks.
struct Walks {
  void add(const Walks& more) {
    work += more.work;
    count += more.count;
    steps += more.steps;
  }
  double mean() const { return work / count; }

  double work = 0.0;
  double count = 0.0;
  double steps = 0.0;
};

/// What has become of some scenarios on the core.
struct CoreOutcome {
  std::vector<Pending> missed;      ///< They need a larger core,
  std::vector<int> missed_walls;    ///< with these walls.
  std::vector<Pending> unproven;    ///< No larger core would help these.
  std::vector<int> surveyed_walls;  ///< That the others have changed, or have come near.
  std::vector<std::vector<ChangedWall>> optima;  ///< If they are to vote.
  double work = 0.0;
  /// Of the first attempts.
  Walks from_centre;
  Walks from_neighbour;
};

/// One thread's solver on the core: reduce, walk, lift, and check on the original problem. What it
/// gives depends on its arguments alone, and on the last group if it goes on from that.
class GroupSolver {
 public:
  GroupSolver(const Matrix& matrix, double tolerance);

  /// Cycles for a group on an empty core, which its outcome leaves out.
  static double work_of_passes(const Matrix& matrix, double nonzeros, double central_solve);

  CoreOutcome solve(const Centre& centre, const Core& core, const Group& group, BatchCall& call,
                    BatchReport::Seconds& seconds);
  /// Those of the scenario on the central basis.
  std::vector<double> find_slacks(const CentralBasis& central, const Scenario& scenario);

 private:
  struct Claim {
    Status status;
    std::int64_t steps;
    double work;
    Start start = Start::previous;
  };

  void walk(const Centre& centre, const Core& core, const Group& group, Budget budget,
            CoreOutcome& outcome);
  bool check(int lane, const Scenario& scenario, const ProofSums& sums);
  bool check_with_care(int lane);
  bool list_misses(const Centre& centre, const Core& core, int lane, int earlier_misses,
                   std::vector<int>& walls);
  void survey(const Centre& centre, int lane, std::vector<int>& walls);
  void write_result(int lane);
  std::span<const double> point(int lane) const;
  std::span<const double> duals(int lane) const;

  const CoreKernels& kernels_ = core_kernels();
  const Matrix& matrix_;
  PerLane<ScenarioRoom> rooms_;
  Reduction reduction_;
  CoreWalk walk_;
  PerLane<Scenario> scenarios_;
  std::optional<CoreStart> prediction_;
  PerLane<Claim> claims_{};
  LaneSums sums_;
  Arena arena_;
  ProofChecker checker_;
  std::vector<double> reduced_costs_;
  std::vector<double> slacks_;
  Result result_;
};

}  // namespace smm
