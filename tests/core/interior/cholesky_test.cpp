// The symbolic and the numeric factorisation, beside dense linear algebra.
#include "core/interior/cholesky.hpp"

#include <gtest/gtest.h>

#include <Eigen/Dense>
#include <cstdlib>

#include "core/interior/orderings.hpp"
#include "oracles/instruction_sets.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// Its diagonal dominates, and is negative from `first_negative` on.
struct QuasiDefinite {
  QuasiDefinite(int size, double neighbours, Random& random)
      : first_negative(random.integer(size / 2, size)), matrix(Eigen::MatrixXd::Zero(size, size)) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < i; ++j) {
        if (random.chance(neighbours / size)) matrix(i, j) = matrix(j, i) = random.normal();
      }
    }
    for (int i = 0; i < size; ++i) {
      matrix(i, i) = (i < first_negative ? 1.0 : -1.0) * (1.0 + matrix.col(i).lpNorm<1>());
      for (int j = 0; j < size; ++j) {
        if (matrix(j, i) != 0.0) graph.nodes.push_back(j);
      }
      graph.starts.push_back(static_cast<int>(graph.nodes.size()));
    }
  }

  Supernodes shape() const { return {graph, {graph, minimum_degree_order(graph)}, first_negative}; }

  // Of matrix x = matrix 1, by position.
  Eigen::VectorXd solve(const Supernodes& shape, Cholesky& factor, Budget& budget) const {
    const std::span<const int> positions = shape.positions();
    std::vector<int> nodes(positions.size());
    for (int node = 0; node < graph.size(); ++node) nodes[positions[node]] = node;
    const auto assemble = [&](int position, const int* places, double* column) {
      for (const int other : graph.neighbours(nodes[position])) {
        if (positions[other] >= position)
          column[places[positions[other]]] += matrix(other, nodes[position]);
      }
    };
    while (!factor.factorise(assemble, budget)) {
    }
    const Eigen::VectorXd sums = matrix.rowwise().sum();
    Eigen::VectorXd x = sums(nodes);
    factor.solve({x.data(), nodes.size()});
    return x;
  }

  int first_negative;
  Eigen::MatrixXd matrix;
  Graph graph;
};

TEST(EliminationTree, CountsWhatADenseEliminationFillsIn) {
  for (const int seed : seeds(30)) {
    Random random(seed);
    const QuasiDefinite system(random.integer(1, 150), random.uniform(0.5, 4.0), random);
    const auto order = seed % 2 == 0 ? minimum_degree_order : nested_dissection_order;
    const EliminationTree tree(system.graph, order(system.graph));
    Eigen::ArrayXXi filled = (system.matrix(tree.nodes, tree.nodes).array() != 0.0).cast<int>();
    for (int k = 0; k < tree.size(); ++k) {
      const int rest = tree.size() - k;
      ASSERT_EQ(tree.counts[k], filled.col(k).tail(rest).sum()) << "seed " << seed;
      for (int j = k + 1; j < tree.size(); ++j) {
        if (filled(j, k) != 0) filled.col(j) = filled.col(j).max(filled.col(k));
      }
    }
  }
}

TEST(Orderings, LeaveTheUsersRandomNumbersAlone) {
  Random random(0);
  const QuasiDefinite system(400, 4.0, random);
  // NOLINTBEGIN: these are what METIS uses.
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  const std::vector<int> order = nested_dissection_order(system.graph);
  EXPECT_EQ(std::rand(), expected);
  // NOLINTEND
  EXPECT_EQ(nested_dissection_order(system.graph), order);
}

class CholeskyKernels : public OnEachInstructionSet {};
INSTANTIATE_TEST_SUITE_P(, CholeskyKernels, OnEachInstructionSet::all(),
                         OnEachInstructionSet::name);

TEST_P(CholeskyKernels, Solve) {
  for (int trial = 0; trial < 12; ++trial) {
    const int size = random.integer(1, 600);
    const QuasiDefinite system(size, random.uniform(0.5, 12.0), random);
    const Supernodes shape = system.shape();
    Cholesky factor(shape, 1, GetParam());
    Budget budget;
    const Eigen::VectorXd x = system.solve(shape, factor, budget);
    EXPECT_LT((x.array() - 1.0).abs().maxCoeff(), 1e-12) << "trial " << trial;
  }
}

TEST(Cholesky, GivesTheSameBitsOnThreadsAndAfterStops) {
  struct Stopper final : Observer {
    bool poll(const Steps& /*steps*/) override { return ++polls % 4 != 0; }
    bool see(const Steps& /*steps*/, const WalkPoint& /*point*/) override { return true; }

    int polls = 0;
  };
  Random random(0);
  const QuasiDefinite system(1500, 8.0, random);
  const Supernodes shape = system.shape();
  Budget budget;
  Cholesky alone(shape, 1);
  const Eigen::VectorXd expected = system.solve(shape, alone, budget);
  Cholesky shared(shape, 3);
  EXPECT_EQ(system.solve(shape, shared, budget), expected);
  Stopper stopper;
  budget.begin(Budget::Clock::now(), {.observer = &stopper});
  alone.forget();
  EXPECT_EQ(system.solve(shape, alone, budget), expected);
  EXPECT_GT(stopper.polls, 4);
}

}  // namespace
}  // namespace smm::test
