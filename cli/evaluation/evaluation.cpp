#include "cli/evaluation/evaluation.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/surface/steered_walk.hpp"
#include "infer/guides.hpp"
#include "infer/plan.hpp"
#include "ranks/share_out.hpp"

namespace smm {
namespace {

constexpr int kMaxBands = 11;
// Beyond this, the exact rule's walk over the faces of a sparse or wide problem can take hours.
constexpr int kMostProbedColumns = 200;

// What is measured per problem and contender, as doubles, so that ranks can add up their shares.
enum Measure {
  kProven,
  kSteps,
  kFallbackSteps,
  kSeconds,
  kWork,
  kCosineSums,
  kCosineCounts = kCosineSums + kMaxBands,
  kMeasures = kCosineCounts + kMaxBands,
};

// Walks by the exact rule, and at each state first asks every contender where it would go.
// Invariant: each contender has a proposal, and a guide unless it is the exact rule itself.
class CosineProbe final : public Steering {
 public:
  CosineProbe(std::span<const Contender> contenders, const Face& face, int band_width,
              std::span<double> measures)
      : band_width_(band_width), measures_(measures) {
    for (const Contender& contender : contenders) {
      const bool is_exact = contender.options.guide == Guide::exact;
      guides_.push_back(is_exact ? nullptr : &make_steering(contender.options, face, arena_));
      proposals_.push_back(make_direction(face, arena_));
    }
  }

  Choice choose(Face& face, Direction& exact) override {
    const int n = face.active().dimension();
    const int band = face.active().size() / band_width_;
    assert(band < kMaxBands);
    for (std::size_t k = 0; k < guides_.size(); ++k) {
      proposals_[k].clear();
      face.has_rising_arm();
      if (guides_[k] && guides_[k]->choose(face, proposals_[k]) != Choice::direction)
        proposals_[k].length = 0.0;
    }
    const Choice choice = exact_rule_.choose(face, exact);
    if (choice != Choice::direction) return choice;
    for (std::size_t k = 0; k < guides_.size(); ++k) {
      const Direction& proposal = guides_[k] ? proposals_[k] : exact;
      measures_[k * kMeasures + kCosineCounts + band] += 1.0;
      if (proposal.length == 0.0) continue;  // A stall counts as a cosine of 0.
      measures_[k * kMeasures + kCosineSums + band] +=
          vector_kernels().dot(proposal.rates.data(), exact.rates.data(), n) / proposal.length;
    }
    return choice;
  }

 private:
  Arena arena_;
  std::vector<Steering*> guides_;
  std::vector<Direction> proposals_;
  ExactRule exact_rule_;
  int band_width_;
  std::span<double> measures_;
};

void measure(const Instance& instance, std::span<const Contender> contenders, std::size_t first,
             int band_width, std::span<double> measures) {
  const Options& last = contenders.back().options;
  const Matrix& matrix = instance.problem.matrix;
  if (matrix.columns() <= kMostProbedColumns ||
      (matrix.columns() <= matrix.rows() && !make_layout(matrix, last).is_sparse)) {
    SteeredWalk walk(instance.problem);
    CosineProbe probe(contenders, walk.face(), band_width, measures);
    walk.run(instance.start, probe);
  }

  // A problem's solves grow quicker as the caches and the branch predictor learn it, so each
  // contender takes its turn at being first.
  for (std::size_t turn = 0; turn < contenders.size(); ++turn) {
    const std::size_t k = (first + turn) % contenders.size();
    const Result result = solve(instance, contenders[k].options);
    const std::span<double> own = measures.subspan(k * kMeasures);
    own[kProven] = is_verdict(result.status) ? 1.0 : 0.0;
    own[kSteps] = static_cast<double>(result.steps.total);
    own[kFallbackSteps] = static_cast<double>(result.steps.fallback);
    own[kSeconds] = result.seconds;
    own[kWork] = std::max(result.work, 1.0);
  }
}

Score score_of(std::span<const double> measures, std::size_t contenders, std::size_t k, int bands) {
  const auto log_steps = [](std::span<const double> problem, std::size_t contender) {
    return std::log(std::max(problem[contender * kMeasures + kSteps], 1.0));
  };
  Score score;
  int solved = 0;
  double steps = 0.0;
  std::vector<double> logs, log_seconds, to_edge, to_exact, seconds_to_edge, work_to_edge;
  std::vector<std::vector<double>> cosines(bands);
  for (; !measures.empty(); measures = measures.subspan(contenders * kMeasures)) {
    const std::span<const double> own = measures.subspan(k * kMeasures);
    solved += own[kProven] > 0.0 && own[kFallbackSteps] == 0.0 ? 1 : 0;
    score.unproven += own[kProven] > 0.0 ? 0 : 1;
    steps += own[kSteps];
    score.fallback_share += own[kFallbackSteps];
    logs.push_back(log_steps(measures, k));
    log_seconds.push_back(std::log(own[kSeconds]));
    to_edge.push_back(logs.back() - log_steps(measures, contenders - 2));
    to_exact.push_back(logs.back() - log_steps(measures, contenders - 1));
    const std::span<const double> edge = measures.subspan((contenders - 2) * kMeasures);
    seconds_to_edge.push_back(std::log(own[kSeconds] / edge[kSeconds]));
    work_to_edge.push_back(std::log(own[kWork] / edge[kWork]));
    // The states of one walk are not independent, so each problem gives one value per band.
    for (int band = 0; band < bands; ++band) {
      const double count = own[kCosineCounts + band];
      if (count > 0.0) cosines[band].push_back(own[kCosineSums + band] / count);
    }
  }
  score.solved = share_of(solved, static_cast<int>(logs.size()));
  score.fallback_share /= std::max(steps, 1.0);
  score.steps = geometric_mean_of_logs(logs);
  score.seconds = geometric_mean_of_logs(log_seconds);
  score.to_edge = geometric_mean_of_logs(to_edge);
  score.to_exact = geometric_mean_of_logs(to_exact);
  score.seconds_to_edge = geometric_mean_of_logs(seconds_to_edge);
  score.work_to_edge = geometric_mean_of_logs(work_to_edge);
  for (const std::vector<double>& values : cosines) {
    const Estimate mean = mean_of(values);
    score.cosines.push_back({mean.value, std::max(mean.low, -1.0), std::min(mean.high, 1.0)});
  }
  return score;
}

}  // namespace

void add_rules(std::vector<Contender>& contenders) {
  for (const Guide guide : {Guide::edge, Guide::exact}) {
    contenders.push_back({std::string(to_string(guide)) + " rule", {}});
    contenders.back().options.guide = guide;
  }
}

SetScores evaluate(const InstanceSupply& supply, int count, int max_variables,
                   std::span<const Contender> contenders, const Communicator& world, int threads) {
  assert(contenders.size() >= 2 && contenders.back().options.guide == Guide::exact);
  SetScores set{count, max_variables / kMaxBands + 1, {}};
  const std::size_t per_problem = contenders.size() * kMeasures;
  std::vector<double> measures(count * per_problem);
  share_out(count, world, threads, [&](std::size_t i) {
    measure(supply(i), contenders, i, set.band_width,
            std::span(measures).subspan(i * per_problem, per_problem));
  });
  world.sum(measures);
  for (std::size_t k = 0; k < contenders.size(); ++k) {
    set.scores.push_back(
        score_of(measures, contenders.size(), k, max_variables / set.band_width + 1));
  }
  return set;
}

}  // namespace smm
