// Usage: [mpirun -n RANKS] smm-split-solve COLUMNS ROWS REPEATS
// Solves one tall dense problem, of which each rank makes only its own rows. For each repeat it
// prints the slowest rank's seconds, the objective and the steps.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "cli/cluster/session.hpp"
#include "cli/split_solve.hpp"
#include "generator/random_problems.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Each row has a stream of its own, so the problem is the same for any number of ranks.
Problem own_part(int n, int rows, const Communicator& world) {
  const auto boundary = [&](int rank) {
    return static_cast<int>(std::int64_t{rows} * rank / world.size());
  };
  const int first = boundary(world.rank());
  const int count = boundary(world.rank() + 1) - first;
  Random random(1);
  Problem problem = dense_problem(n, 0, random);
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count) * n);
  for (int i = first; i < first + count; ++i) {
    Random stream(2, i);
    const Problem one_row = dense_problem(n, 1, stream);
    values.insert(values.end(), one_row.matrix.values().begin(), one_row.matrix.values().end());
    problem.row_upper.push_back(one_row.row_upper[0]);
  }
  problem.matrix = Matrix::dense(count, n, std::move(values));
  return problem;
}

void time_solve(Problem problem, const Communicator& world) {
  world.max(0.0);  // All start together.
  const Result result = world.size() == 1 ? Solver(std::move(problem)).solve()
                                          : cli::solve_split(std::move(problem), {}, world);
  const double seconds = world.max(result.seconds);
  if (result.status != Status::optimal) throw Error(std::string(to_string(result.status)));
  if (world.is_leader()) fmt::print("{} {} {}\n", seconds, result.objective, result.steps.total);
}

void run(const std::vector<std::string>& arguments, const Communicator& world) {
  if (arguments.size() != 3) throw Error("usage: smm-split-solve COLUMNS ROWS REPEATS");
  const int n = std::stoi(arguments[0]);
  const int rows = std::stoi(arguments[1]);
  // As in smm solve.
  const bool is_split = cli::is_worth_splitting(rows, n);
  if (!is_split && !world.is_leader()) return;
  const Communicator& ranks = is_split ? world : Communicator::alone();
  Problem problem = own_part(n, rows, ranks);
  for (int left = std::stoi(arguments[2]); left > 1; --left) time_solve(problem, ranks);
  time_solve(std::move(problem), ranks);
}

}  // namespace
}  // namespace smm

int main(int argc, char** argv) {
  constexpr int kFailure = 2;
  smm::Session session(kFailure);
  try {
    session.guard([&] { smm::run({argv + 1, argv + argc}, session.world()); });
  } catch (const std::exception& error) {
    fmt::print(stderr, "smm-split-solve: {}\n", error.what());
    return kFailure;
  }
  return 0;
}
