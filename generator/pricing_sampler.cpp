#include "generator/pricing_sampler.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/image/pricing_image.hpp"
#include "infer/vertex_guide.hpp"

namespace smm {
namespace {

struct State {
  PricingImage image;
  std::array<int, kPadding> walls;  // Of the lanes that are shown: columns first, then rows.
  bool is_dual;
};

// Follows the edge rule, and keeps what the network would see wherever there is a choice.
class StateRecorder final : public VertexSteering {
 public:
  int choose(const Vertex& vertex, const Candidates& candidates, int best, bool is_dual) override {
    const unsigned shown = close_lanes(candidates, best);
    if (!is_close_call(shown)) return best;
    State state{{}, {}, is_dual};
    take_pricing_image(vertex, candidates, best, shown, is_dual, state.image);
    const Tableau& tableau = vertex.tableau();
    for (int lane = 0; lane < kPadding; ++lane) {
      const int index = static_cast<int>(candidates.indices[lane]);
      const int v = is_dual ? tableau.row_variable(index) : tableau.slot_variable(index);
      state.walls[lane] = v < tableau.columns() ? v : tableau.columns() + tableau.user_row(v);
    }
    states.push_back(state);
    return best;
  }

  std::vector<State> states;
};

// Returns a lane.
int label_of(const State& state, const Basis& optimum) {
  const PricingImage& image = state.image;
  const auto rank = [&](int k) {
    const std::size_t wall = state.walls[image.lanes[k]];
    const std::size_t n = optimum.columns.size();
    const bool is_active = (wall < n ? optimum.columns[wall] : optimum.rows[wall - n]) != 0;
    return std::pair{is_active == state.is_dual, image.channels[k][kPricingMerit]};
  };
  int best = 0;
  for (int k = 1; k < image.count; ++k) best = rank(k) > rank(best) ? k : best;
  return image.lanes[best];
}

}  // namespace

void sample_pricing(const Instance& instance, Samples& samples, const StopRequest& should_stop) {
  Options options;
  options.guide = Guide::edge;
  // With this callback there is no presolve, so the walls keep the numbers that the basis has.
  options.on_step = [&](const Progress&) { return !should_stop(); };
  StateRecorder recorder;
  const Result result = solve_between_vertices(instance, options, &recorder);
  if (result.status == Status::interrupted) throw Stopped();
  if (result.status != Status::optimal) recorder.states.clear();

  samples.pricing_images.assign(samples.size() * kPadding * kPricingChannels, 0.0F);
  samples.pricing_labels.assign(samples.size() * kPadding, 0.0F);
  const std::size_t count = std::min(samples.size(), recorder.states.size());
  for (std::size_t k = 0; k < count; ++k) {
    const State& state = recorder.states[k * recorder.states.size() / count];
    for (int shown = 0; shown < state.image.count; ++shown) {
      std::ranges::copy(
          state.image.channels[shown],
          &samples.pricing_images[(k * kPadding + state.image.lanes[shown]) * kPricingChannels]);
    }
    samples.pricing_labels[k * kPadding + label_of(state, result.basis)] = 1.0F;
  }
}

}  // namespace smm
