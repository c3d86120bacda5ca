#include "model/look_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/look_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/float_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// The walls go through each stage in batches. One loop for all stages would be a chain of
// dependent operations too long for the processor to overlap with the next.
constexpr int kBatch = 128;

struct alignas(64) Batch {
  float sides[kBatch];
  float channels[kApexChannels][kBatch];
  float hidden[kApexWidth][kBatch];
};

HWY_INLINE Floats within(Floats values, float low, float high) {
  return hn::Min(hn::Max(values, all(low)), all(high));
}

HWY_INLINE void move_walls(const LookArrays a, const LookScalars scalars, const float* pull,
                           int first, int count) {
  const Floats step = all(scalars.step * scalars.value_unit / scalars.multiplier_unit);
  over_floats(count, [&](int k, auto part) HWY_ATTR {
    const int w = first + k;
    const Floats move = hn::MulAdd(step, part.load(pull + w),
                                   hn::Mul(all(scalars.momentum), part.load(a.moves + w)));
    const Floats value = hn::Add(part.load(a.values + w), move);
    const Floats mean = part.load(a.mean_values + w);
    part.store(move, a.moves + w);
    part.store(value, a.values + w);
    part.store(hn::MulAdd(all(scalars.forgetting), hn::Sub(value, mean), mean), a.mean_values + w);
  });
}

HWY_INLINE void write_channels(const LookArrays a, const LookScalars scalars, int first, int count,
                               Batch& batch) {
  const Floats per_value = all(1.0F / scalars.value_unit);
  const Floats per_multiplier = all(1.0F / scalars.multiplier_unit);
  const Floats ratio = all(scalars.value_unit / scalars.multiplier_unit);
  const Floats per_width = all(1.0F / (kChannelReach * scalars.value_unit));
  over_floats(count, [&](int k, auto part) HWY_ATTR {
    const int w = first + k;
    const Floats lower = part.load(a.lower + w);
    const Floats upper = part.load(a.upper + w);
    const Floats value = part.load(a.values + w);
    const Floats multiplier = part.load(a.multipliers + w);
    const auto is_upper =
        hn::Gt(hn::MulAdd(multiplier, ratio, value), hn::Mul(hn::Add(lower, upper), all(0.5F)));
    const Floats side = hn::IfThenElse(is_upper, all(1.0F), all(-1.0F));
    const Floats by_value = hn::Mul(side, per_value);
    const Floats by_multiplier = hn::Mul(side, per_multiplier);
    const Floats beyond = hn::Sub(value, hn::IfThenElse(is_upper, upper, lower));
    const Floats violation = hn::Max(hn::Mul(beyond, by_value), all(kFarViolation));
    part.store(side, batch.sides + k);
    part.store(hn::Mul(multiplier, by_multiplier), batch.channels[kMultiplier] + k);
    part.store(violation, batch.channels[kViolation] + k);
    part.store(hn::Mul(part.load(a.moves + w), by_value), batch.channels[kMove] + k);
    part.store(hn::Mul(part.load(a.multiplier_moves + w), by_multiplier),
               batch.channels[kMultiplierMove] + k);
    part.store(hn::Mul(part.load(a.mean_multipliers + w), by_multiplier),
               batch.channels[kMeanMultiplier] + k);
    part.store(hn::MulAdd(hn::Sub(part.load(a.mean_values + w), value), by_value, violation),
               batch.channels[kMeanViolation] + k);
    part.store(hn::Max(hn::MulAdd(hn::Sub(lower, upper), per_width, all(1.0F)), all(0.0F)),
               batch.channels[kNarrowness] + k);
    part.store(part.load(a.log_weights + w), batch.channels[kFocus] + k);
  });
}

// Each weight is a whole vector, so that it can be an operand straight from memory.
struct WideLayer {
  HWY_INLINE WideLayer(const ApexLayer& layer, float shape) {
    for (int h = 0; h < kApexWidth; ++h) {
      for (int c = 0; c < kApexChannels; ++c) weights[c][h] = all(layer[h][c]);
      biases[h] = all(layer[h][kApexChannels] * shape + layer[h][kApexChannels + 1]);
    }
  }

  HWY_INLINE void write_hidden(int count, Batch& batch) const {
    over_floats(count, [&](int k, auto part) HWY_ATTR {
      Floats sums[kApexWidth];
      for (int h = 0; h < kApexWidth; ++h) sums[h] = biases[h];
      for (int c = 0; c < kApexChannels; ++c) {
        const Floats input =
            within(part.load(batch.channels[c] + k), -kChannelReach, kChannelReach);
        for (int h = 0; h < kApexWidth; ++h) sums[h] = hn::MulAdd(input, weights[c][h], sums[h]);
      }
      for (int h = 0; h < kApexWidth; ++h)
        part.store(hn::Max(sums[h], all(0.0F)), batch.hidden[h] + k);
    });
  }

  Floats weights[kApexChannels][kApexWidth];
  Floats biases[kApexWidth];
};

// The three outputs take the place of the first three neurons.
HWY_INLINE void write_outputs(const LookWeights& weights, int count, Batch& batch, Floats* sums) {
  over_floats(count, [&](int k, auto part) HWY_ATTR {
    Floats outputs[3] = {all(1.0F), all(0.0F), all(0.0F)};
    for (int h = 0; h < kApexWidth; ++h) {
      const Floats neuron = part.load(batch.hidden[h] + k);
      sums[h] = hn::Add(sums[h], neuron);
      for (int o = 0; o < 3; ++o)
        outputs[o] = hn::MulAdd(neuron, all(weights.outputs[o][h]), outputs[o]);
    }
    part.store(within(outputs[0], kLeastGain, kMostGain), batch.hidden[0] + k);
    part.store(within(outputs[1], -kMostGrowth, kMostGrowth), batch.hidden[1] + k);
    part.store(within(outputs[2], -1.0F, 1.0F), batch.hidden[2] + k);
  });
}

HWY_INLINE void move_multipliers(const LookArrays a, const LookScalars scalars, float lead,
                                 int first, int count, const Batch& batch, float* forces,
                                 Floats* sums) {
  over_floats(count, [&](int k, auto part) HWY_ATTR {
    const int w = first + k;
    const Floats size = part.load(batch.channels[kMultiplier] + k);
    const Floats violation = part.load(batch.channels[kViolation] + k);
    const Floats move = part.load(batch.channels[kMove] + k);
    Floats next = hn::MulAdd(part.load(batch.hidden[1] + k), size, size);
    next = hn::MulAdd(part.load(batch.hidden[2] + k),
                      part.load(batch.channels[kMultiplierMove] + k), next);
    next = hn::MulAdd(hn::Mul(part.load(batch.hidden[0] + k), all(scalars.gain)),
                      hn::MulAdd(all(lead), move, violation), next);
    const auto is_equality = hn::Eq(part.load(a.lower + w), part.load(a.upper + w));
    next = hn::IfThenElse(is_equality, next, hn::Max(next, all(0.0F)));
    const Floats multiplier =
        hn::Mul(next, hn::Mul(part.load(batch.sides + k), all(scalars.multiplier_unit)));
    const Floats change = hn::Sub(multiplier, part.load(a.multipliers + w));
    const Floats mean = part.load(a.mean_multipliers + w);
    part.store(multiplier, a.multipliers + w);
    part.store(change, a.multiplier_moves + w);
    part.store(hn::MulAdd(all(scalars.forgetting), hn::Sub(multiplier, mean), mean),
               a.mean_multipliers + w);
    part.store(
        hn::NegMulSub(all(scalars.force_lead), change, hn::Add(part.load(a.cost + w), multiplier)),
        forces + w);
    const Floats nearness = hn::NegMulAdd(hn::Abs(violation), all(1.0F / kChannelReach), all(1.0F));
    sums[0] = hn::MulAdd(move, move, sums[0]);
    sums[1] = hn::MulAdd(change, change, sums[1]);
    sums[2] = hn::Add(sums[2], hn::Abs(next));
    sums[3] = hn::Add(sums[3], hn::IfThenZeroElse(is_equality, hn::Max(nearness, all(0.0F))));
  });
}

void look(const LookArrays& arrays, const LookWeights& weights, const LookScalars& scalars,
          const float* pull, float* forces, float* sums) {
  const WideLayer layer(weights.hidden, scalars.shape);
  Batch batch;
  Floats totals[kApexSums + kApexWidth];
  for (Floats& sum : totals) sum = all(0.0F);
  for (int first = 0; first < arrays.walls; first += kBatch) {
    const int count = std::min(kBatch, arrays.walls - first);
    move_walls(arrays, scalars, pull, first, count);
    write_channels(arrays, scalars, first, count, batch);
    layer.write_hidden(count, batch);
    write_outputs(weights, count, batch, totals + kApexSums);
    move_multipliers(arrays, scalars, weights.violation_lead, first, count, batch, forces, totals);
  }
  for (int k = 0; k < kApexSums + kApexWidth; k += 4) store_totals(totals + k, sums + k);
  sums[1] /= scalars.multiplier_unit * scalars.multiplier_unit;
}

void score(const LookArrays& arrays, const ScoreWeights& weights, const LookScalars& scalars,
           float* scores, float* sides) {
  const WideLayer layer(weights.hidden, scalars.shape);
  Batch batch;
  for (int first = 0; first < arrays.walls; first += kBatch) {
    const int count = std::min(kBatch, arrays.walls - first);
    write_channels(arrays, scalars, first, count, batch);
    layer.write_hidden(count, batch);
    over_floats(count, [&](int k, auto part) HWY_ATTR {
      Floats sum = all(weights.bias);
      for (int c = 0; c < kApexChannels; ++c)
        sum = hn::MulAdd(part.load(batch.channels[c] + k), all(weights.direct[c]), sum);
      for (int h = 0; h < kApexWidth; ++h)
        sum = hn::MulAdd(part.load(batch.hidden[h] + k), all(weights.outputs[h]), sum);
      part.store(sum, scores + first + k);
    });
    std::copy_n(batch.sides, count, sides + first);
  }
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(LookKernels, look_kernels, look, score)
