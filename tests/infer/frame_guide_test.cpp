#include <gtest/gtest.h>

#include "generator/random_problems.hpp"
#include "generator/sampler.hpp"
#include "oracles/frames.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/error.hpp"

namespace smm::test {
namespace {

using Path = std::vector<std::vector<double>>;

Status expect_path(const std::string& name, Options options, const Path& wanted) {
  Path path;
  options.on_step = [&](const Progress& progress) {
    path.emplace_back(progress.x.begin(), progress.x.end());
    return true;
  };
  Solver solver(example(name), options);
  solver.start_from(wanted.front());
  const Status status = solver.solve().status;
  EXPECT_EQ(path.size(), wanted.size());
  for (std::size_t k = 0; k < std::min(path.size(), wanted.size()); ++k) {
    for (std::size_t j = 0; j < path[k].size(); ++j) EXPECT_NEAR(path[k][j], wanted[k][j], 1e-6);
  }
  return status;
}

// A network for the plane that always answers with this direction in the frame.
Options always(float across, float up, bool snap) {
  Network network = untrained_network({FieldKind::cruciform, 0, 2, 3}, {}, 0);
  std::ranges::fill(network.layers[0].weights, 0.0F);
  network.layers[0].biases = {across, up};
  Options options;
  options.model = make_model(network);
  options.fallback = false;
  options.snap = snap;
  return options;
}

TEST(PapersExamples, FollowThePathsWorkedOutByHand) {
  const Options exact = guided_by(Guide::exact);
  // Up 2 x + y = 2 and then x + 2 y = 2, though the straight line is shorter.
  EXPECT_EQ(expect_path("paper-1.lp", exact, {{1, 0, 0}, {2.0 / 3, 2.0 / 3, 0}, {0, 1, 0}}),
            Status::optimal);
  EXPECT_EQ(expect_path("paper-1.lp", exact, {{0, 0, 0}, {0, 1, 0}}), Status::optimal);
  EXPECT_EQ(expect_path("paper-2.lp", exact, {{2.0 / 3, 2.0 / 3}, {0, 1}}), Status::optimal);
  // Squarely onto x + y = 1, straight up, and along the roof.
  EXPECT_EQ(expect_path("paper-2.lp", exact, {{0, 0}, {0.5, 0.5}, {0.5, 0.75}, {0, 1}}),
            Status::optimal);
}

// From (2/3, 2/3) the way to the optimum has the slope 1/2.
TEST(FrameGuide, SnapsANearMissOntoTheEdge) {
  for (const float up : {0.4F, 0.6F}) {
    EXPECT_EQ(expect_path("paper-2.lp", always(-1, up, true), {{2.0 / 3, 2.0 / 3}, {0, 1}}),
              Status::optimal);
  }
}

TEST(FrameGuide, TakenLiterallyStallsAfterANearMiss) {
  EXPECT_EQ(expect_path("paper-2.lp", always(-1, 0.6F, false), {{2.0 / 3, 2.0 / 3}}),
            Status::stalled);
  EXPECT_EQ(
      expect_path("paper-2.lp", always(-1, 0.25F, false), {{2.0 / 3, 2.0 / 3}, {2.0 / 9, 7.0 / 9}}),
      Status::stalled);
}

TEST(FrameGuide, CountsAsFallbackADirectionThatFallsOrIsNone) {
  for (Options options : {always(1, -2, true), always(0, 0, true), always(NAN, 1, true)}) {
    EXPECT_EQ(expect_path("paper-2.lp", options, {{2.0 / 3, 2.0 / 3}}), Status::stalled);
    options.fallback = true;
    Solver solver(example("paper-2.lp"), options);
    solver.start_from(std::vector{2.0 / 3, 2.0 / 3});
    EXPECT_EQ(solver.solve().steps.fallback, 1);
  }
}

// The control of the density study: snapping "straight up" is much like the edge rule.
TEST(FrameGuide, SnappedNeedsNoImageToSolveDenseProblems) {
  for (const int n : {3, 4, 5, 10}) {
    Network network = untrained_network({FieldKind::cruciform, 0, n, 3}, {}, 0);
    std::ranges::fill(network.layers[0].weights, 0.0F);
    std::ranges::fill(network.layers[0].biases, 0.0F);
    network.layers[0].biases.back() = 1.0F;
    Options options;
    options.model = make_model(network);
    options.fallback = false;
    for (int seed = 0; seed < 100; ++seed) {
      Random random(seed);
      EXPECT_EQ(Solver(dense_problem(n, 4 * n, random), options).solve().status, Status::optimal);
    }
  }
}

TEST(FrameGuide, RefusesAnotherDimensionWithBothNumbers) {
  try {
    const Solver solver(example("paper-2.lp"), framed(FieldKind::hypercubic, 5, 0));
    FAIL();
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("5 variables, and the problem has 2"),
              std::string::npos);
  }
}

TEST(FrameGuide, ReachesEveryVerdictWithFallbackHoweverBadTheNetwork) {
  for (const int seed : seeds(600)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const int n = problem.matrix.columns();
    if (n < 2) continue;
    Options options = framed(n < 5 ? FieldKind::hypercubic : FieldKind::cruciform, n, seed);
    options.snap = seed % 2 == 0;
    Solver solver(problem, options);
    EXPECT_TRUE(is_proven(solver.problem(), solver.solve())) << "seed " << seed;
  }
}

// On one facet the roof is a plane, and the steepest direction follows from its two slopes.
TEST(FrameSamples, OnOneFacetHaveTheLabelThatTheirImageImplies) {
  Family family;
  family.min_variables = family.max_variables = 3;
  family.start = FamilyStart::standard;
  const ProblemSource source({family}, 1, Purpose::training);
  Samples samples;
  for (int number = 0; number < 20; ++number)
    sample_walk(source, number, {FieldKind::cruciform, 0, 3, 3, 1e-6}, samples);
  int on_one_facet = 0;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    if (samples.active_rows[k] != 1) continue;
    ++on_one_facet;
    const double x = std::tan(samples.images[10 * k + 2] * M_PI / 2);
    const double y = std::tan(samples.images[10 * k + 4] * M_PI / 2);
    const double wanted[] = {x, y, x * x + y * y};
    for (int j = 0; j < 3; ++j)
      EXPECT_NEAR(samples.labels[3 * k + j], wanted[j] / std::hypot(x, y, wanted[2]), 1e-4);
  }
  EXPECT_GE(on_one_facet, 20);
}

}  // namespace
}  // namespace smm::test
