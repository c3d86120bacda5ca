#include "infer/pricing_guide.hpp"

#include "core/image/pricing_image.hpp"
#include "model/pricing_forward.hpp"

namespace smm {
namespace {

// Cycles: to find the candidates that are shown, and for the image of each.
constexpr double kGlanceWork = 15.0;
constexpr double kCandidateWork = 25.0;

class PricingGuide final : public VertexSteering {
 public:
  PricingGuide(const PackedNetwork& network, Budget& budget) : forward_(network), budget_(budget) {}

  int choose(const Vertex& vertex, const Candidates& candidates, int best, bool is_dual) override {
    budget_.add_work(kGlanceWork);
    const unsigned shown = close_lanes(candidates, best);
    const bool is_close = is_close_call(shown);
    budget_.note_scoring(is_close);
    if (!is_close) return best;
    PricingImage image;
    take_pricing_image(vertex, candidates, best, shown, is_dual, image);
    budget_.add_work((kCandidateWork + forward_.work()) * image.count);
    return forward_.best_lane(image);
  }

 private:
  PricingForward forward_;
  Budget& budget_;
};

}  // namespace

bool steers_vertices(const Model& model) { return !network_of(model).pricing.empty(); }

VertexSteering* make_vertex_steering(const Options& options, Budget& budget, Arena& arena) {
  if (options.guide != Guide::network) return nullptr;
  return &arena.make<PricingGuide>(packed_network_of(options.model), budget);
}

}  // namespace smm
