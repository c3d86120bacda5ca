// The GPU's check and its schedules, beside the CPU's.
#include "core/proof/checker.hpp"
#include "infer/batch/gpu/family_copy.hpp"
#include "infer/batch/gpu/schedule.hpp"
#include "infer/batch/host_gpu.hpp"
#include "infer/batch/scenario_list.hpp"

namespace smm::test {
namespace {

// Changes one number of the proof, or of its problem, by anything from round-off to its whole size.
void spoil(Problem& problem, Result& result, Random& random) {
  const std::array vectors{&result.x,          &result.duals,  &problem.cost, &problem.row_lower,
                           &problem.row_upper, &problem.lower, &problem.upper};
  const int which = random.integer(0, 6);
  std::vector<double>& vector = *vectors[which];
  double& value = vector[random.integer(0, static_cast<int>(vector.size()) - 1)];
  if (std::isinf(value)) value = 0.0;
  value += random.normal() * std::pow(10.0, random.integer(-15, 0)) * (1.0 + std::abs(value));
  if (which < 2 && random.chance(0.05)) value = NAN;
}

TEST(GpuCheck, AcceptsNoSpoiledProofThatTheCheckerRefuses) {
  int accepted = 0;
  int refused = 0;
  int stricter = 0;
  for (const int seed : seeds(4)) {
    const Problem problem = family_problem(seed);
    const Result optimum = Solver(problem).solve();
    Budget budget;
    const auto centre = std::make_shared<Centre>(
        Centre{*CentralBasis::factorise(problem.matrix, optimum.basis, budget),
               MatrixLines(problem.matrix)});
    HostGpu gpu;
    gpu::FamilyCopy family;
    family.update(gpu, centre, std::make_shared<Core>(Core(centre->basis, {}, {})));
    gpu::Job job = family.lay_out(0.0);
    job.sense = problem.sense == Sense::minimize ? 1.0 : -1.0;
    job.allowance = proof::Allowance::of(Options().tolerance);
    Random random(seed);
    for (int trial = 0; trial < 500; ++trial) {
      Problem spoiled = problem;
      Result result = optimum;
      spoil(spoiled, result, random);
      const gpu::ScenarioView view{spoiled.cost.data(), spoiled.row_lower.data(),
                                   spoiled.row_upper.data(), spoiled.lower.data(),
                                   spoiled.upper.data()};
      bool holds = false;
      HostBlock::run(1, nullptr, 0, [&](HostBlock& block) {
        holds = gpu::Check(block, job, view, result.x.data(), result.duals.data())
                    .proves_optimal(nullptr, nullptr);
      });
      Arena arena;
      ProofChecker checker(problem.matrix, Scenario::of(spoiled), arena, Options().tolerance);
      const Flaw flaw = checker.find_flaw({result.x}, {result.duals}, result.reduced_costs);
      ASSERT_TRUE(!holds || flaw == Flaw::none) << "seed " << seed << ", trial " << trial;
      ++(holds ? accepted : flaw == Flaw::none ? stricter : refused);
    }
  }
  EXPECT_GT(accepted, 300);
  EXPECT_GT(refused, 300);
  EXPECT_LT(stricter, 40);
}

// All sums of a level read before any writes, so one that comes too early is seen.
std::vector<double> run_by_level(const gpu::ScheduledSolve::Sums& schedule,
                                 std::vector<double> vector, int places) {
  vector.resize(places, NAN);
  for (std::size_t level = 0; level + 1 < schedule.starts.size(); ++level) {
    const std::vector<double> before = vector;
    for (int k = schedule.starts[level]; k < schedule.starts[level + 1]; ++k) {
      const auto& [sources, factors] = schedule.sums[k];
      double& sum = vector[schedule.targets[k]] = 0.0;
      for (int t = 0; t < gpu::Schedule::kTerms; ++t)
        sum += sources[t] >= 0 ? factors[t] * before[sources[t]] : 0.0;
    }
  }
  return vector;
}

TEST(GpuSchedule, SolvesAsTheSubstitutionAndItsTransposeDo) {
  constexpr int kWalls = 40;
  constexpr int kInputs = 15;
  for (const int seed : seeds(30)) {
    Random random(seed);
    std::vector<double> given(kWalls);
    std::vector<double> costs(kWalls);
    for (int k = 0; k < kWalls; ++k)
      std::tie(given[k], costs[k]) = std::pair(random.normal(), random.normal());
    Substitution substitution;
    std::vector<double> expected = given;
    // Each target is assigned once or twice.
    for (int k = kInputs; k < 2 * kWalls - kInputs; ++k) {
      const int target = k < kWalls ? k : 2 * kWalls - 1 - k;
      if (k >= kWalls && random.chance(0.5)) continue;
      double sum = 0.0;
      for (int terms = random.integer(0, 20); terms > 0; --terms) {
        substitution.add_term(random.integer(0, std::min(k, kWalls) - 1), random.normal());
        sum += substitution.values.back() * expected[substitution.sources.back()];
      }
      substitution.assign(target, -0.25);
      expected[target] = -0.25 * sum;
    }
    const gpu::ScheduledSolve solve(substitution, kWalls);
    const std::vector<double> values = run_by_level(solve.forward, given, solve.places);
    const std::vector<double> reduced = run_by_level(solve.transposed, costs, solve.places);
    double objective = 0.0;
    for (int k = 0; k < kWalls; ++k) {
      ASSERT_NEAR(values[k], expected[k], 1e-11);
      objective += costs[k] * values[k];
    }
    EXPECT_NEAR(std::inner_product(given.begin(), given.begin() + kInputs, reduced.begin(), 0.0),
                objective, 1e-10);
  }
}

}  // namespace
}  // namespace smm::test
