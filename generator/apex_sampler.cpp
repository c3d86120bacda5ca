#include "generator/apex_sampler.hpp"

#include <algorithm>

#include "generator/dense_draft.hpp"
#include "generator/dense_kinds.hpp"
#include "ranks/share_out.hpp"

namespace smm {
namespace {

// Apart from the streams of the other problems of that seed.
constexpr std::uint64_t kFirstStream = std::uint64_t{0xa9e} << 48U;
constexpr int kSolvedAtOnce = 64;
constexpr int kLeastOrder = 4;

ApexSample draw_solved(std::size_t number, int walls, std::uint64_t seed) {
  const DenseKind& kind = training_kinds()[number % training_kinds().size()];
  Random random(seed, kFirstStream + number);
  Options options;
  options.guide = Guide::edge;
  while (true) {
    const double aspect = log_uniform(random, kind.least_aspect, kind.most_aspect);
    const auto order = static_cast<int>(walls / (1.0 + std::max(aspect, 1.0 / aspect)));
    ApexSample sample{kind.draw(std::max(order, kLeastOrder), aspect, random), {}, {}};
    Solver solver(sample.problem, options);
    const Result& result = solver.solve();
    if (result.status != Status::optimal) continue;
    sample.x = result.x;
    sample.sides = result.basis.columns;
    sample.sides.insert(sample.sides.end(), result.basis.rows.begin(), result.basis.rows.end());
    return sample;
  }
}

}  // namespace

ApexSamples sample_apex(int count, int walls, std::uint64_t seed, int threads,
                        const StopRequest& should_stop,
                        const std::function<void(double)>& on_progress) {
  ApexSamples samples;
  for (int first = 0; first < count && !should_stop(); first += kSolvedAtOnce) {
    std::vector<ApexSample> solved(std::min(kSolvedAtOnce, count - first));
    share_out(solved.size(), Communicator::alone(), threads,
              [&](std::size_t k) { solved[k] = draw_solved(first + k, walls, seed); });
    for (const ApexSample& sample : solved) samples.add(sample);
    on_progress(static_cast<double>(samples.size()) / count);
  }
  return samples;
}

}  // namespace smm
