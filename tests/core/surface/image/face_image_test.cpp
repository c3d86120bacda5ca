// The channels, against values worked out by hand from docs/network.md.
#include "core/surface/image/face_image.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "core/surface/primal_step.hpp"
#include "core/surface/steering.hpp"
#include "oracles/frames.hpp"

namespace smm::test {
namespace {

using Channels = std::map<ArmChannel, double>;

// Maximise 0.8 x + 0.6 y with x + y / 2 <= 2, 0 <= x and 0 <= y <= 1. Every scale is 1.
Problem trapezium() {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost = {0.8, 0.6};
  problem.matrix = Matrix::dense(1, 2, {1.0, 0.5});
  problem.row_lower = {-kInfinity};
  problem.row_upper = {2.0};
  problem.lower = {0.0, 0.0};
  problem.upper = {kInfinity, 1.0};
  return problem;
}

// The channels that are not named must be 0.
void expect_image(Standpoint& at, const std::vector<Channels>& arms) {
  FaceImage image({}, at.face, at.arena);
  ASSERT_TRUE(at.face.has_rising_arm());
  image.turn_to(at.face);
  image.take(at.face);
  ASSERT_EQ(image.arms().size(), arms.size());
  for (std::size_t k = 0; k < arms.size(); ++k) {
    for (int c = 0; c < kArmChannels; ++c) {
      const auto named = arms[k].find(static_cast<ArmChannel>(c));
      // Logarithms are read from the bits, within 0.09.
      const bool is_log = c == kLogSlope || c == kFullSlope || c == kLogGain;
      EXPECT_NEAR(image.channels()[k * kArmChannels + c],
                  named == arms[k].end() ? 0.0 : named->second, is_log ? 0.06 : 1e-5)
          << "arm " << k << ", " << kArmChannelNames[c];
    }
  }
}

TEST(FaceImage, AtAVertexShowsBothEdges) {
  Standpoint at(trapezium(), {0.0, 0.0});
  // Along x the row is 2 away. Along y it is 4 away, and y's other bound 1.
  const double soft_distance = 1.0 / std::sqrt(1.0 + 1.0 / 16.0);
  const double full_slope = 0.6 / std::sqrt(1.25) / (0.8 / std::sqrt(2.0));
  const Channels both{{kDeparture, 1}, {kBound, 1}, {kRisingShare, 1}, {kVertex, 1}};
  Channels x{{kSlope, 1}, {kGain, 1}, {kSoftGain, 1}, {kLoneWall, 1}, {kAgreement, 0.8}};
  Channels y{{kSlope, 0.75},
             {kLogSlope, std::log2(0.75) * 2 / 3},
             {kFullSlope, std::log2(full_slope) * 2 / 3},
             {kGain, 0.375},
             {kLogGain, std::log2(0.375) / 4},
             {kSoftGain, 0.375 * soft_distance},
             {kLoneWall, soft_distance},
             {kFarSide, 1},
             {kAgreement, 0.6}};
  x.insert(both.begin(), both.end());
  y.insert(both.begin(), both.end());
  expect_image(at, {x, y});
}

TEST(FaceImage, OutsideThePolytopeShowsTheFirstPhase) {
  Problem problem = trapezium();
  problem.lower = {-kInfinity, -kInfinity};
  problem.upper = {kInfinity, kInfinity};
  Standpoint at(problem, {4.0, 0.0});
  // The one arm leads back to the row, against the cost.
  expect_image(at, {{{kSlope, 1},
                     {kFaceSlope, 1},
                     {kCostSlope, -1},
                     {kGain, 1},
                     {kSoftGain, 1},
                     {kLoneWall, 1},
                     {kAgreement, 1},
                     {kFaceArm, 1},
                     {kVertex, 1.0 / 3.0},
                     {kInfeasible, 1}}});
}

TEST(FaceImage, RemembersWhenAWallWasReached) {
  Problem problem = trapezium();
  problem.cost = {0.6, 0.8};
  problem.upper[1] = kInfinity;
  problem.lower[0] = -kInfinity;
  problem.row_lower = {-8.0};
  Standpoint at(problem, {0.0, 0.0});
  Direction direction = make_direction(at.face, at.arena);
  ASSERT_TRUE(at.face.has_rising_arm());
  at.face.write_face_arm(1.0, direction.rates.data());
  direction.length = 1.0;
  advance(at.face, direction, farthest_step(at.face, direction));

  // Now at (2, 0) on the row; turn the cost, so that leaving the row again is what rises.
  at.problem.cost = {-1.0, -1.0};
  at.face.load({.cost = true});
  Budget budget;
  at.face.resume(budget);
  expect_image(at, {{{kSlope, 1},
                     {kGain, 1},
                     {kSoftGain, 1},
                     {kLoneWall, 1},
                     {kFarSide, 1},
                     {kAgreement, 1},
                     {kDeparture, 1},
                     {kNewness, 1},
                     {kRisingShare, std::sqrt(0.5)},
                     {kVertex, 1}}});
}

}  // namespace
}  // namespace smm::test
