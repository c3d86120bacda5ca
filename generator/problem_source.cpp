#include "generator/problem_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <filesystem>
#include <utility>

#include "core/io/formats/problem_files.hpp"
#include "core/lp/problem_fingerprint.hpp"
#include "core/lp/validation.hpp"
#include "generator/random_problems.hpp"
#include "smm/error.hpp"
#include "smm/solver.hpp"

namespace smm {
namespace {

std::vector<Problem> read_family(const Family& family) {
  if (family.kind == FamilyKind::scenarios) {
    throw Error(family.path + ": only generate and train take scenarios; train ends with a report");
  }
  std::vector<Problem> problems;
  if (family.kind != FamilyKind::files) return problems;
  for (const std::string& path : problem_paths(family.path)) {
    Problem& problem = problems.emplace_back(read_problem(path));
    problem.row_names.clear();  // Each draw copies the problem.
    problem.column_names.clear();
  }
  return problems;
}

Problem generate(const Family& family, Random& random) {
  const int n = random.integer(family.min_variables, family.max_variables);
  const int rows = static_cast<int>(std::lround(family.rows_per_variable * n));
  if (family.kind == FamilyKind::sparse) return sparse_problem(n, rows, random);
  if (family.kind == FamilyKind::degenerate) return degenerate_problem(n, rows, random);
  if (family.kind == FamilyKind::authors) return authors_problem(n, rows, random);
  if (family.kind == FamilyKind::planning) return planning_problem(n, random);
  if (family.kind == FamilyKind::network) return network_problem(n, random);
  if (family.kind == FamilyKind::covering) return covering_problem(n, random);
  return dense_problem(n, rows, random);
}

// The optimum of a random objective that makes an obtuse angle with the real one. Where that is
// unbounded, the foot of its ray; where the problem is infeasible, nothing.
std::vector<double> far_vertex(Problem problem, Random& random) {
  const std::vector<double> real = problem.cost;
  double agreement = 0.0;
  for (std::size_t j = 0; j < real.size(); ++j) {
    // Costs are per unit of the variable, so the random ones follow its range where it has one.
    const double range = problem.upper[j] - problem.lower[j];
    const double unit = range > 0.0 && range < kHuge ? range : 1.0;
    problem.cost[j] = random.normal() / unit;
    agreement += problem.cost[j] * real[j] * unit * unit;
  }
  if (agreement > 0.0) {
    for (double& cost : problem.cost) cost = -cost;
  }
  Options options;
  options.guide = Guide::edge;
  return Solver(std::move(problem), options).solve().x;
}

}  // namespace

Problem with_noise(Problem problem, const Family& family, Random& random) {
  for (double& cost : problem.cost) cost *= 1.0 + family.cost_noise * random.normal();
  for (std::size_t i = 0; i < problem.row_lower.size(); ++i) {
    // One positive factor for both sides keeps equalities equal and ranges in order.
    const double factor = std::exp(family.rhs_noise * random.normal());
    for (double* side : {&problem.row_lower[i], &problem.row_upper[i]}) {
      if (std::abs(*side) < kHuge) *side *= factor;
    }
  }
  return problem;
}

std::vector<std::string> problem_paths(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return {path};
  std::vector<std::string> paths = problem_files(path);
  if (paths.empty()) throw Error(fmt::format("{}: the folder holds no problem file", path));
  return paths;
}

ProblemSource::ProblemSource(std::vector<Family> families, std::uint64_t seed, Purpose purpose)
    : families_(std::move(families)),
      seed_(Random(seed, static_cast<std::uint64_t>(purpose)).bits()) {
  if (families_.empty()) throw Error("no family of problems is given");
  for (const Family& family : families_) {
    for (const Problem& problem : files_.emplace_back(read_family(family))) {
      max_variables_ = std::max(max_variables_, problem.matrix.columns());
    }
    if (family.kind != FamilyKind::files)
      max_variables_ = std::max(max_variables_, family.max_variables);
  }
}

std::string ProblemSource::files_fingerprint() const {
  if (std::ranges::all_of(files_, std::ranges::empty)) return {};
  Fingerprint fingerprint;
  for (const std::vector<Problem>& problems : files_) {
    fingerprint.add_number(problems.size());
    for (const Problem& problem : problems) add_problem(fingerprint, problem);
  }
  return fingerprint.text();
}

Instance ProblemSource::draw(std::uint64_t number) const {
  Random random(seed_, number);
  double total_weight = 0.0;
  for (const Family& family : families_) total_weight += family.weight;
  std::size_t pick = 0;
  for (double left = random.uniform(0.0, total_weight); pick + 1 < families_.size(); ++pick) {
    left -= families_[pick].weight;
    if (left < 0.0) break;
  }
  const Family& family = families_[pick];
  const std::vector<Problem>& files = files_[pick];
  assert(files.empty() == (family.kind != FamilyKind::files));

  Instance instance;
  instance.problem = files.empty()
                         ? generate(family, random)
                         : with_noise(files[random.bits() % files.size()], family, random);
  assert(instance.problem.matrix.columns() <= max_variables_);
  if (family.start == FamilyStart::vertex ||
      (family.start == FamilyStart::mixed && random.chance(0.5))) {
    instance.start = far_vertex(instance.problem, random);
  }
  return instance;
}

}  // namespace smm
