#include "core/image/pricing_image.hpp"

#include <algorithm>
#include <bit>

#include "core/lp/scaling.hpp"

namespace smm {
namespace {

float log_of(double value) { return static_cast<float>(rough_log2(value)); }

struct Candidate {
  double weight;
  double range;
  double beyond;
  bool is_row;
  int age;  // Negative if it has never entered or left.
  float log_length;
};

template <typename CandidateAt>
void take_image(const double* merits, int best, unsigned shown, bool is_dual, bool is_dense,
                const CandidateAt& candidate_at, PricingImage& image) {
  const float best_merit = log_of(merits[best]);
  const float best_weight = log_of(candidate_at(best).weight);
  int count = 0;
  for (; shown != 0; shown &= shown - 1, ++count) {
    const int lane = std::countr_zero(shown);
    const Candidate candidate = candidate_at(lane);
    const auto set = [&](PricingChannel channel, float value) {
      image.channels[count][channel] = value;
    };
    image.lanes[count] = lane;
    set(kPricingShown, 1.0F);
    set(kPricingMerit, (log_of(merits[lane]) - best_merit) * 0.5F);
    set(kPricingWeight, std::clamp((log_of(candidate.weight) - best_weight) * 0.25F, -2.0F, 2.0F));
    set(kPricingRow, static_cast<float>(candidate.is_row));
    set(kPricingFixed, static_cast<float>(candidate.range <= 0.0));
    set(kPricingOvershoot,
        static_cast<float>(candidate.beyond / (candidate.beyond + std::abs(candidate.range))));
    const float age = log_of(1.0 + candidate.age);
    set(kPricingAge, candidate.age < 0 ? 0.0F : std::max(1.5F - 0.125F * age, 0.25F));
    set(kPricingLength, 0.25F * candidate.log_length);
    set(kPricingPrimal, is_dual ? 0.0F : 1.0F);
    set(kPricingDense, is_dense ? 1.0F : 0.0F);
  }
  image.count = count;
}

}  // namespace

void take_pricing_image(const Vertex& vertex, const Candidates& candidates, int best,
                        unsigned shown, bool is_dual, PricingImage& image) {
  const Tableau& tableau = vertex.tableau();
  const Tableau::Variables& variables = tableau.variables();
  const double* const weights = is_dual ? tableau.weights() : vertex.edge_weights().data();
  const auto candidate_at = [&](int lane) {
    const int index = static_cast<int>(candidates.indices[lane]);
    const int v = is_dual ? tableau.row_variable(index) : tableau.slot_variable(index);
    const std::int32_t since = variables.since[v];
    return Candidate{weights[index],
                     variables.upper[v] - variables.lower[v],
                     is_dual ? vertex.violation(index) : tableau.unit(),
                     v >= tableau.columns(),
                     since == 0 ? -1 : std::abs(vertex.clock() - since),
                     variables.log_length[v]};
  };
  take_image(candidates.merits, best, shown, is_dual, tableau.is_dense(), candidate_at, image);
}

void take_pricing_image(const SmallTableau& tableau, int best, PricingImage& image) {
  using enum SmallArrays::Strip;
  const SmallArrays& arrays = tableau.arrays();
  const auto candidate_at = [&](int lane) {
    const int wall = tag_of(arrays.merits[lane]);
    const auto at = [&](int strip) { return arrays.at(wall, strip); };
    return Candidate{at(kWeight),
                     at(kUpper) - at(kLower),
                     std::max(at(kLower) - at(kValue), at(kValue) - at(kUpper)),
                     wall >= arrays.columns,
                     tableau.since(wall) == 0 ? -1 : tableau.clock() - tableau.since(wall),
                     0.0F};
  };
  take_image(arrays.merits, best, arrays.close_lanes, true, true, candidate_at, image);
}

}  // namespace smm
