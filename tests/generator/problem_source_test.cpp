// The contract of every family, the source that mixes them, and the sampler that walks them.
#include "generator/problem_source.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <set>

#include "generator/random_problems.hpp"
#include "generator/sampler.hpp"
#include "helpers/files.hpp"
#include "oracles/geometry.hpp"
#include "oracles/proofs.hpp"

namespace smm::test {
namespace {

Family family_of(FamilyKind kind, int least, int most, FamilyStart start = FamilyStart::mixed) {
  Family family;
  family.kind = kind;
  family.min_variables = least;
  family.max_variables = most;
  family.start = start;
  return family;
}

std::vector<double> numbers_of(const Instance& instance) {
  const Problem& p = instance.problem;
  std::vector<double> all(p.matrix.values().begin(), p.matrix.values().end());
  for (const auto* part :
       {&p.cost, &p.row_lower, &p.row_upper, &p.lower, &p.upper, &instance.start})
    all.insert(all.end(), part->begin(), part->end());
  return all;
}

class EachFamily : public ::testing::TestWithParam<FamilyKind> {
 protected:
  static ProblemSource source(int least, int most, FamilyStart start = FamilyStart::mixed) {
    return {{family_of(GetParam(), least, most, start)}, 1, Purpose::training};
  }
};

constexpr std::array kFamilyNames{"dense",    "sparse",  "degenerate", "authors",
                                  "planning", "network", "covering"};

INSTANTIATE_TEST_SUITE_P(Of, EachFamily,
                         ::testing::Values(FamilyKind::dense, FamilyKind::sparse,
                                           FamilyKind::degenerate, FamilyKind::authors,
                                           FamilyKind::planning, FamilyKind::network,
                                           FamilyKind::covering),
                         [](const auto& test) { return kFamilyNames.at(test.index); });

TEST_P(EachFamily, IsFeasibleBoundedAndOfTheSizeAskedFor) {
  for (int n = 2; n <= 40; ++n) {
    for (int k = 0; k < 5; ++k) {
      const Instance instance = source(n, n, FamilyStart::standard).draw(5 * n + k);
      EXPECT_EQ(instance.problem.matrix.columns(), n);
      EXPECT_TRUE(instance.start.empty());
      EXPECT_EQ(glpk_answer(instance.problem, Arithmetic::floating).status, Status::optimal) << n;
    }
  }
}

TEST_P(EachFamily, DependsOnSeedPurposeAndNumberAlone) {
  const auto draw = [](std::uint64_t seed, Purpose purpose, std::uint64_t number) {
    return numbers_of(ProblemSource({family_of(GetParam(), 8, 12)}, seed, purpose).draw(number));
  };
  const ProblemSource used = source(8, 12);
  used.draw(9);
  EXPECT_EQ(numbers_of(used.draw(5)), draw(1, Purpose::training, 5));
  const std::set different{draw(1, Purpose::training, 5), draw(2, Purpose::training, 5),
                           draw(1, Purpose::training, 6), draw(1, Purpose::tuning, 5),
                           draw(1, Purpose::evaluation, 5)};
  EXPECT_EQ(different.size(), 5);
}

TEST_P(EachFamily, HasFarStartsThatAreFeasibleVertices) {
  for (int number = 0; number < 30; ++number) {
    const Instance instance = source(4, 20, FamilyStart::vertex).draw(number);
    ASSERT_TRUE(is_feasible(instance.problem, instance.start)) << number;
    Options options;
    options.on_step = [&](const Progress& progress) {
      EXPECT_TRUE(progress.feasible) << number;
      EXPECT_EQ(progress.active, instance.problem.matrix.columns()) << number;
      return false;
    };
    EXPECT_EQ(solve(instance, options).status, Status::interrupted);
  }
}

// Checks one sample's image against its labels and cosines.
void expect_consistent(std::span<const float> image, std::span<const float> labels,
                       std::span<const float> cosines) {
  const std::size_t arms = labels.size();
  EXPECT_TRUE(std::ranges::all_of(image, [](float value) { return std::isfinite(value); }));
  EXPECT_GT(image[0], 0.0F);
  for (std::size_t k = 0; k < arms; ++k) {
    const bool is_shown = image[k * kArmChannels] > 0.0F;
    EXPECT_NEAR(cosines[k * (arms + 1) + k], is_shown ? 1.0 : 0.0, 1e-4);
    EXPECT_TRUE(is_shown ? labels[k] >= 0.0F : labels[k] == 0.0F);
  }
}

TEST_P(EachFamily, GivesSamplesThatTraceBackToTheirProblem) {
  const ProblemSource problems = source(4, 12);
  const Field field;
  Samples samples;
  for (int number = 0; number < 30; ++number) sample_walk(problems, number, field, samples);
  ASSERT_GT(samples.size(), 30);
  const auto part = [&](const auto& array, std::size_t s, std::size_t width) {
    EXPECT_EQ(array.size(), samples.size() * width);
    return std::span(array).subspan(s * width, width);
  };
  for (std::size_t s = 0; s < samples.size(); ++s) {
    expect_consistent(part(samples.images, s, std::size_t{kArmChannels} * field.arms),
                      part(samples.labels, s, label_size(field)),
                      part(samples.cosines, s, cosine_count(field)));
    const Instance instance = problems.draw(samples.problems[s]);
    const std::size_t n = instance.problem.cost.size();
    EXPECT_EQ(samples.dimensions[s], n);
    std::vector<double> point;
    Options options = guided_by(Guide::exact);
    options.on_step = [&](const Progress& progress) {
      point.assign(progress.x.begin(), progress.x.end());
      return progress.steps.total < samples.steps[s];
    };
    solve_over_faces(instance, options);
    EXPECT_LT(distance(point, part(samples.points, s, 12)),
              1e-5 * (1.0 + std::sqrt(dot(point, point))))
        << s;
  }
}

TEST(Sampler, LabelsEachStateWithTheBestDirectionOverAllFaces) {
  constexpr std::size_t kN = 4;
  const ProblemSource problems({family_of(FamilyKind::dense, kN, kN)}, 1, Purpose::training);
  Samples samples;
  for (int number = 0; number < 40; ++number) sample_walk(problems, number, {}, samples);
  for (std::size_t s = 0; s < samples.size(); ++s) {
    const Problem problem = problems.draw(samples.problems[s]).problem;
    const std::span<const double> x = std::span(samples.points).subspan(s * kN, kN);
    Vectors normals;
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      const std::span<const double> row = problem.matrix.row(i).values;
      if (dot(row, x) > problem.row_upper[i] - 1e-9) normals.emplace_back(row.begin(), row.end());
    }
    for (std::size_t j = 0; j < kN; ++j) {
      if (std::abs(x[j]) > problem.upper[j] - 1e-9) normals.emplace_back(kN)[j] = x[j];
    }
    EXPECT_EQ(samples.active_rows[s], normals.size());
    const std::vector<double> best = project_on_cone(problem.cost, normals);
    for (std::size_t j = 0; j < kN; ++j)
      EXPECT_NEAR(samples.directions[s * kN + j], best[j] / std::sqrt(dot(best, best)), 1e-5) << s;
  }
  EXPECT_EQ(std::set(samples.active_rows.begin(), samples.active_rows.end()).size(), kN + 1);
}

TEST(AuthorsFamily, KeepsTheCentreOfItsBoxInside) {
  Random random(1);
  const Problem problem = authors_problem(6, 24, random);
  EXPECT_GT(problem.matrix.rows(), 0);
  EXPECT_EQ(problem.upper, std::vector(6, 200.0));
  EXPECT_TRUE(is_feasible(problem, std::vector(6, 100.0)));
}

TEST(ProblemSource, MixesFamiliesByWeight) {
  Family heavy = family_of(FamilyKind::dense, 3, 3, FamilyStart::standard);
  heavy.weight = 3.0;
  const ProblemSource source({family_of(FamilyKind::dense, 4, 5), heavy}, 1, Purpose::training);
  EXPECT_EQ(source.max_variables(), 5);
  std::array<int, 6> counts{};
  for (int number = 0; number < 1600; ++number)
    ++counts.at(source.draw(number).problem.cost.size());
  EXPECT_NEAR(counts[3], 1200, 70);
  EXPECT_NEAR(counts[4], 200, 50);
  EXPECT_NEAR(counts[5], 200, 50);
}

TEST(ProblemSource, PutsTheStatedNoiseOnAFile) {
  const ScratchFolder folder;
  Family family = family_of(FamilyKind::files, 10, 10, FamilyStart::standard);
  family.path = folder.path();
  EXPECT_TRUE(
      fails_with("no problem file", [&] { return ProblemSource({family}, 1, Purpose::training); }));

  std::ofstream(folder / "a.lp") << "Minimize\n 2 x + y\nSubject To\n x + y = 4\nEnd\n";
  family.cost_noise = 0.1;
  family.rhs_noise = 0.02;
  const ProblemSource source({family}, 1, Purpose::training);
  EXPECT_EQ(source.max_variables(), 2);
  constexpr int kDraws = 1000;
  double cost_squares = 0.0;
  double side_squares = 0.0;
  for (int number = 0; number < kDraws; ++number) {
    const Problem problem = source.draw(number).problem;
    EXPECT_EQ(problem.row_lower, problem.row_upper);
    cost_squares += std::pow(problem.cost[0] / 2.0 - 1.0, 2);
    side_squares += std::pow(problem.row_upper[0] / 4.0 - 1.0, 2);
  }
  EXPECT_NEAR(std::sqrt(cost_squares / kDraws), 0.1, 0.01);
  EXPECT_NEAR(std::sqrt(side_squares / kDraws), 0.02, 0.002);
}

}  // namespace
}  // namespace smm::test
