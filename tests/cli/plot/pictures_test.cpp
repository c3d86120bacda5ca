#include <gtest/gtest.h>

#include <numbers>

#include "cli/plot/loss_picture.hpp"
#include "cli/plot/sample_picture.hpp"
#include "cli/plot/scene.hpp"
#include "cli/plot/walk_picture.hpp"
#include "oracles/frames.hpp"
#include "oracles/small_problems.hpp"

namespace smm::plot {
namespace {

struct Walked {
  explicit Walked(const Problem& given) {
    Options options;
    options.guide = Guide::exact;
    options.walk = Walk::primal;  // As with --plot.
    options.on_step = [&](const Progress& progress) { return log.record(progress), true; };
    Solver solver(given, options);
    result = solver.solve();
    problem = solver.problem();
  }

  std::string picture() const { return walk_picture(problem, log, result, "title"); }
  Scene scene() const { return make_scene(problem, log.stops()).value(); }

  Problem problem;
  WalkLog log;
  Result result;
};

int count(const std::string& text, const std::string& part) {
  int found = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
  return found;
}

// By the divergence theorem, in the problem's units.
double volume_of(const Scene& scene) {
  double volume = 0.0;
  for (const Facet& facet : scene.facets) {
    const Polygon& corners = facet.corners;
    for (std::size_t k = 2; k < corners.size(); ++k) {
      const Point area = (corners[k - 1] - corners[0]).cross(corners[k] - corners[0]);
      volume += area.norm() * facet.wall.offset / 6;
    }
  }
  return volume * scene.view.reach[0] * scene.view.reach[1] * scene.view.reach[2];
}

// x / a + y / b + z / c <= 1 and x, y, z >= 0.
Problem simplex(double a, double b, double c) {
  Problem problem;
  problem.cost = {-1 / a, -2 / b, -3 / c};
  problem.matrix = Matrix::dense(1, 3, {1 / a, 1 / b, 1 / c});
  problem.row_upper = {1.0};
  problem.lower.assign(3, 0.0);
  return problem;
}

TEST(Scene, HoldsTheWholePolytopeWhateverTheUnits) {
  for (const double stretch : {1.0, 1e5}) {
    const Scene scene = Walked(simplex(2 * stretch, 3, 4 / stretch)).scene();
    EXPECT_EQ(scene.facets.size(), 4);
    EXPECT_NEAR(volume_of(scene), 4.0, 1e-6);
  }
}

TEST(Scene, OfThePapersSecondExampleIsItsTriangle) {
  const Scene scene = Walked(test::example("paper-2.lp")).scene();
  ASSERT_EQ(scene.facets.size(), 1);
  ASSERT_EQ(scene.facets[0].corners.size(), 3);
  const Point centre = scene.view.from_cube(centre_of(scene.facets[0].corners));
  EXPECT_NEAR(centre[0], 5.0 / 9, 1e-9);
  EXPECT_NEAR(centre[1], 5.0 / 9, 1e-9);
}

TEST(Scene, IsFlatCutOrEmptyAsThePolytopeIs) {
  const auto cuts = [](const Scene& scene) {
    return std::ranges::count(scene.facets, true, &Facet::is_cut);
  };
  Problem problem = simplex(1, 1, 1);
  problem.row_lower = {1.0};
  const Scene flat = Walked(problem).scene();
  EXPECT_FALSE(flat.facets.empty());
  EXPECT_EQ(cuts(flat), 0);
  EXPECT_NEAR(volume_of(flat), 0.0, 1e-9);
  problem.row_upper = {kInfinity};
  EXPECT_EQ(cuts(Walked(problem).scene()), 3);
  problem.upper.assign(3, 0.2);
  EXPECT_TRUE(Walked(problem).scene().facets.empty());
}

TEST(WalkPicture, HasOnlyFiniteNumbersForEveryKindOfProblem) {
  for (const int seed : test::seeds(300)) {
    Random random(seed);
    const Walked walked(
        test::Disguise(test::small_integer_problem(random), seed % 5, random).problem());
    const std::string svg = walked.picture();
    EXPECT_TRUE(svg.ends_with("</svg>\n"));
    EXPECT_EQ(count(svg, "nan") + count(svg, "inf<") + count(svg, "100000.0"), 0) << seed;
    const int n = walked.problem.matrix.columns();
    if ((n == 2 || n == 3) && !walked.result.x.empty()) {
      EXPECT_FALSE(walked.scene().facets.empty()) << seed;
    }
  }
}

TEST(WalkPicture, KeepsNamesAsText) {
  Problem problem = test::example("paper-2.lp");
  problem.column_names = {"<script>&", "a\x01\xEF\xBF\xBF"};
  problem.row_names[0] = "caf\xE9";
  const std::string svg = Walked(problem).picture();
  EXPECT_EQ(count(svg, "<script"), 0);
  EXPECT_EQ(count(svg, ">&lt;script&gt;&amp;<"), 1);
  EXPECT_EQ(count(svg, ">a?\xEF\xBF\xBD<"), 1);
  EXPECT_EQ(count(svg, ">café<"), 1);
}

TEST(WalkPicture, OfThousandsOfFacetsIsAChart) {
  constexpr int kSides = 8000;
  std::vector<double> values;
  for (int i = 0; i < kSides; ++i) {
    const double angle = 2 * std::numbers::pi * i / kSides;
    values.insert(values.end(), {std::cos(angle), std::sin(angle)});
  }
  Problem problem;
  problem.cost = {1.0, 0.3};
  problem.matrix = Matrix::dense(kSides, 2, values);
  problem.row_upper.assign(kSides, 1.0);
  EXPECT_EQ(count(Walked(problem).picture(), "active rows and bounds"), 1);
}

TEST(WalkLog, OfALongWalkKeepsItsEndsAndEvenlySpacedStops) {
  WalkLog log;
  for (int step = 0; step <= 100'001; ++step) log.record({.steps = {.total = step}, .x = {}});
  const std::span<const Stop> stops = log.stops();
  EXPECT_LE(stops.size(), WalkLog::kCapacity);
  EXPECT_GE(stops.size(), WalkLog::kCapacity / 2);
  for (int k = 0; k + 1 < std::ssize(stops); ++k) EXPECT_EQ(stops[k].steps.total, k * log.stride());
  EXPECT_EQ(stops.back().steps.total, 100'001);
}

TEST(SamplePicture, HasACellPerPointOfTheSliceUpToALimit) {
  const auto cells = [](const Field& field) {
    Samples samples;
    samples.images.assign(1UL * view_count(field) * input_size(field), 0.5F);
    samples.labels.assign(label_size(field), 0.5F);
    samples.problems = {0};
    samples.steps = samples.dimensions = samples.active_rows = {0};
    return count(sample_picture(field, samples, "title"), R"(stroke="#ffffff")");
  };
  EXPECT_EQ(cells({FieldKind::hypercubic, 0, 2, 5}), 2 * 5);
  EXPECT_EQ(cells({FieldKind::hypercubic, 0, 5, 5}), 2 * 25);
  EXPECT_EQ(cells({FieldKind::cruciform, 0, 10, 5}), 2 * 9);
  EXPECT_EQ(cells({FieldKind::hypercubic, 0, 3, 401}), 2 * 41 * 41);
  EXPECT_EQ(cells({FieldKind::face, 3}), 3 * (kArmChannels + 1));
}

TEST(LossPicture, NamesTheEpochThatIsKept) {
  EXPECT_EQ(count(loss_picture({{3, 3, 0.1F}, {2, 1, 0.5F}, {1, 2, 0.4F}}), "epoch 2 of 3"), 1);
  EXPECT_EQ(count(loss_picture({}), "untrained"), 1);
}

}  // namespace
}  // namespace smm::plot
