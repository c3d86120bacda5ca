#include "generator/scenario_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/lp/equal_matrices.hpp"
#include "core/lp/validation.hpp"
#include "generator/problem_source.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

Scenarios from_files(const Family& family, std::uint64_t seed, std::size_t most) {
  Scenarios scenarios;
  const std::vector<std::string> paths = problem_paths(family.path);
  std::vector<Problem> files;  // Their vectors alone.
  for (const std::string& path : paths) {
    const Problem problem = validated(read_problem(path));
    if (files.empty()) scenarios.problem = problem;
    if (!are_equal(problem.matrix, scenarios.problem.matrix) ||
        problem.sense != scenarios.problem.sense) {
      throw Error(fmt::format(
          "{}: its matrix or sense differs from that of {}, and a family must share both", path,
          paths.front()));
    }
    Problem& kept = files.emplace_back();
    for (const auto vector : kVectors) kept.*vector = problem.*vector;
  }
  if (scenarios.problem.cost.empty()) throw Error(paths.front() + ": it has no columns");
  const bool has_noise = family.cost_noise > 0.0 || family.rhs_noise > 0.0;
  scenarios.count = has_noise ? most : files.size();
  scenarios.varies.fill(true);
  scenarios.read = [files = std::move(files), family, seed](std::size_t first, std::size_t count) {
    std::vector<double> block;
    for (std::size_t s = first; s < first + count; ++s) {
      Random random(seed, s);
      const Problem drawn = with_noise(files[s % files.size()], family, random);
      for (const auto vector : kVectors)
        block.insert(block.end(), (drawn.*vector).begin(), (drawn.*vector).end());
    }
    return block;
  };
  return scenarios;
}

}  // namespace

Scenarios scenarios_of(const Family& family, std::uint64_t seed, std::size_t most) {
  Scenarios scenarios = family.kind == FamilyKind::scenarios ? read_scenarios(family.path)
                                                             : from_files(family, seed, most);
  scenarios.count = std::min(scenarios.count, most);
  return scenarios;
}

}  // namespace smm
