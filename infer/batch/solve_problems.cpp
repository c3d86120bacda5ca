#include "infer/batch/solve_problems.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <string_view>

#include "core/lp/equal_matrices.hpp"
#include "infer/batch/family_solver.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Of a few numbers only, since most matrices that differ do so everywhere.
std::uint64_t rough_hash(const Problem& problem) {
  constexpr std::size_t kSampled = 8;
  const std::span<const double> values = problem.matrix.values();
  const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                               std::min(kSampled, values.size()) * sizeof(double));
  return std::hash<std::string_view>()(bytes) + 2 * values.size() +
         (problem.sense == Sense::maximize ? 1 : 0);
}

// The places of all problems, family after family.
class Families {
 public:
  explicit Families(std::span<const Problem* const> problems) : places_(problems.size()) {
    // By hash, the first of the last family. Another that takes its place only splits a family.
    std::vector<std::size_t> recent(std::bit_ceil(4 * problems.size()));
    std::vector<std::size_t> firsts(problems.size());
    for (std::size_t k = 0; k < problems.size(); ++k) {
      const Problem& problem = *problems[k];
      if (!std::isfinite(problem.offset))
        throw Error(
            fmt::format("problems[{}]: offset is {}: it must be finite", k, problem.offset));
      std::size_t& after_first = recent[rough_hash(problem) & (recent.size() - 1)];
      const Problem* const first = after_first > 0 ? problems[after_first - 1] : nullptr;
      if (first == nullptr || first->sense != problem.sense ||
          !are_equal(first->matrix, problem.matrix))
        after_first = k + 1;
      firsts[k] = after_first - 1;
    }
    std::iota(places_.begin(), places_.end(), 0);
    std::ranges::stable_sort(places_, {}, [&](std::size_t k) { return firsts[k]; });
    for (auto begin = places_.begin(), end = begin; begin != places_.end(); begin = end) {
      end = std::find_if(begin, places_.end(), [&](std::size_t k) { return firsts[k] != *begin; });
      members.emplace_back(begin, end);
    }
  }

  std::vector<std::span<const std::size_t>> members;

 private:
  std::vector<std::size_t> places_;
};

class ProblemSolver {
 public:
  ProblemSolver(std::span<const Problem* const> problems, const Options& options,
                const TakeResult& take)
      : problems_(problems), options_(options), take_(take) {}

  void solve(std::span<const std::size_t> members, TaskRunner& runner) const try {
    members.size() == 1 ? solve_alone(members.front(), runner) : solve_family(members, runner);
  } catch (const Error& error) {
    throw Error(fmt::format("problems[{}]: {}", members.front(), error.what()));
  }

 private:
  void solve_alone(std::size_t place, TaskRunner& runner) const {
    Solver solver(*problems_[place], options_);
    solver.set_poll([&runner](const Steps&) { return runner.goes_on(); });
    const Result& result = solver.solve();
    if (!runner.is_stopped()) take_(place, result, solver.activities());
  }

  void solve_family(std::span<const std::size_t> members, TaskRunner& runner) const {
    const ScenarioSource source{members.size(), [&](std::size_t k, ScenarioRoom&) {
                                  return Scenario::of(*problems_[members[k]]);
                                }};
    const auto take = [&](const Answer& answer) {
      const std::size_t place = members[answer.scenario];
      Result result = answer.result;
      result.objective += problems_[place]->offset;
      result.steps.total = answer.steps;
      take_(place, std::move(result), {answer.activities.begin(), answer.activities.end()});
    };
    FamilySolver(problems_[members.front()]->matrix, {options_})
        .solve(source, {.take = take, .wants_basis = true, .wants_activities = true}, runner);
  }

  std::span<const Problem* const> problems_;
  const Options& options_;
  const TakeResult& take_;
};

}  // namespace

// A large family takes all threads in its turn. Each other one is a task for one thread.
void solve_problems(std::span<const Problem* const> problems, const Options& options,
                    TaskRunner& runner, const TakeResult& take) {
  const ProblemSolver solver(problems, options, take);
  Families families(problems);
  const auto is_small = [&](std::span<const std::size_t> members) {
    return members.size() == 1 || members.size() * runner.threads() <= problems.size();
  };
  const auto end = families.members.end();
  const std::span large(std::stable_partition(families.members.begin(), end, is_small), end);
  runner.run(families.members.size() - large.size(), [&](std::size_t k, int) {
    if (families.members[k].size() == 1) return solver.solve(families.members[k], runner);
    TaskRunner own(1, kInfinity, [&](std::size_t) { return runner.goes_on(); });
    solver.solve(families.members[k], own);
  });
  for (const std::span<const std::size_t> members : large) solver.solve(members, runner);
}

}  // namespace smm
