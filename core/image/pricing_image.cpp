#include "core/image/pricing_image.hpp"

#include <algorithm>
#include <bit>

#include "core/lp/scaling.hpp"

namespace smm {
namespace {

// A candidate with less than this share of the best merit is hardly ever the better step. It also
// bounds what a bad network can cost.
constexpr double kLeastMeritShare = 0.125;

float log_of(double value) { return static_cast<float>(rough_log2(value)); }

}  // namespace

int take_pricing_image(const Vertex& vertex, const Candidates& candidates, int best, bool is_dual,
                       PricingImage& image) {
  const double least = kLeastMeritShare * candidates.merits[best];
  unsigned shown = 0;
  int count = 0;
  for (int lane = 0; lane < kPadding; ++lane) {
    const bool is_shown = candidates.merits[lane] > least;
    shown |= static_cast<unsigned>(is_shown) << lane;
    count += is_shown ? 1 : 0;
  }
  if (count <= 1) return 1;

  const Tableau& tableau = vertex.tableau();
  const Tableau::Variables& variables = tableau.variables();
  const double* const weights = is_dual ? tableau.weights() : vertex.edge_weights().data();
  const float best_merit = log_of(candidates.merits[best]);
  const float best_weight = log_of(weights[static_cast<int>(candidates.indices[best])]);
  const float is_dense = tableau.is_dense() ? 1.0F : 0.0F;
  image = {};
  for (; shown != 0; shown &= shown - 1) {
    const int lane = std::countr_zero(shown);
    const int index = static_cast<int>(candidates.indices[lane]);
    const int v = is_dual ? tableau.row_variable(index) : tableau.slot_variable(index);
    const double range = variables.upper[v] - variables.lower[v];
    const double beyond = is_dual ? vertex.violation(index) : tableau.unit();
    const std::int32_t since = variables.since[v];
    const auto set = [&](PricingChannel channel, float value) {
      image.channels[channel][lane] = value;
    };
    set(kPricingShown, 1.0F);
    set(kPricingMerit, (log_of(candidates.merits[lane]) - best_merit) * 0.5F);
    set(kPricingWeight, std::clamp((log_of(weights[index]) - best_weight) * 0.25F, -2.0F, 2.0F));
    set(kPricingRow, static_cast<float>(v >= tableau.columns()));
    set(kPricingFixed, static_cast<float>(range <= 0.0));
    set(kPricingOvershoot, static_cast<float>(beyond / (beyond + std::abs(range))));
    const float age = log_of(1.0 + std::abs(vertex.clock() - since));
    set(kPricingAge, since == 0 ? 0.0F : std::max(1.5F - 0.125F * age, 0.25F));
    set(kPricingLength, 0.25F * variables.log_length[v]);
    set(kPricingPrimal, is_dual ? 0.0F : 1.0F);
    set(kPricingDense, is_dense);
  }
  return count;
}

}  // namespace smm
