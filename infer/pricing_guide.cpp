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
  PricingGuide(std::span<const Layer> layers, Budget& budget) : forward_(layers), budget_(budget) {}

  int choose(const Vertex& vertex, const Candidates& candidates, int best, bool is_dual) override {
    PricingImage image;
    const int shown = take_pricing_image(vertex, candidates, best, is_dual, image);
    budget_.add_work(kGlanceWork);
    if (shown == 1) return best;
    budget_.add_work(kCandidateWork * shown + forward_.work());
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
  return &arena.make<PricingGuide>(network_of(options.model).pricing, budget);
}

}  // namespace smm
