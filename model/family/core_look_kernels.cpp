// The looks on a family's core, and their gradient.
//
// With T the matrix, a look takes the columns' point v and the rows' point p + 2a, where the
// activities are a = values + T (clamp(v) - values). The rows' multipliers y give the reduced costs
// g = c - T'y. Then p moves by a - clamp(p + 2a), and v by clamp(v) - v - step g. Few columns move
// and few rows are active, so both products pass over few lines.
#include "model/family/core_looks.hpp"
#include "model/family/family_model.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/family/core_look_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/float_lanes-inl.hpp"

// After Highway's own header.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

using FloatMask = hn::Mask<FloatTag>;

// Cycles: of a line, of each of its blocks, and of each place in a look.
constexpr double kLineWork = 20.0;
constexpr double kBlockWork = 2.5;
constexpr double kPlaceWork = 0.7;

HWY_INLINE Floats at(const float* from) { return hn::LoadU(kFloatTag, from); }
HWY_INLINE void put(Floats values, float* to) { hn::StoreU(values, kFloatTag, to); }
HWY_INLINE void add(Floats values, float* to) { put(at(to) + values, to); }

template <typename Visit>
HWY_INLINE void for_each_true(FloatMask mask, int first, const Visit& visit) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(kFloatTag, mask, bytes);
  for (unsigned left = bytes[0] | bytes[1] << 8U; left != 0; left &= left - 1)
    visit(first + std::countr_zero(left));
}

// What both directions read.
struct Pass {
  Pass(const LookMatrix& own_matrix, const CoreWeights& own_weights, LookTape& own_tape)
      : matrix(own_matrix), weights(own_weights), tape(own_tape) {}

  const float* data(DataPart part) const { return tape.data.data() + std::ptrdiff_t{part} * size; }
  float* scratch(int k) const { return tape.scratch.data() + std::ptrdiff_t{k} * size; }
  float* state(int look) const { return tape.states.data() + look * tape.stride; }
  float* image(int look) const { return tape.images.data() + look * tape.stride; }
  const float* rates(int look) const {
    return weights.rates.data() + std::ptrdiff_t{CoreWeights::kRates} * look;
  }

  HWY_INLINE Floats clamp(int w, Floats point) const {
    return hn::Min(hn::Max(point, at(lower + w)), at(upper + w));
  }
  HWY_INLINE FloatMask is_inside(int w, Floats point) const {
    return hn::And(hn::Gt(point, at(lower + w)), hn::Lt(point, at(upper + w)));
  }
  HWY_INLINE Floats point_of(int look, int w) const {
    const Floats own = at(state(look) + w);
    return w < rows ? hn::MulAdd(all(2.0F), at(image(look) + w), own) : own;
  }

  HWY_INLINE Floats lower_logit(int w, Floats point) const {
    return at(&weights.gains[w]) * (at(lower + w) - point) - at(&weights.lower_thresholds[w]);
  }
  HWY_INLINE Floats upper_logit(int w, Floats point) const {
    return at(&weights.gains[w]) * (point - at(upper + w)) - at(&weights.upper_thresholds[w]);
  }

  // Calls visit(place, entries) with each vector of a line.
  template <typename Visit>
  HWY_INLINE void over_line(int w, const Visit& visit) const {
    const int* const places = matrix.places.data();
    const float* const values = matrix.values.data();
    for (std::ptrdiff_t b = matrix.starts[w], end = matrix.starts[w + 1]; b < end; ++b) {
      for (int k = 0, place = places[b]; k < kFloatPadding; k += kFloatLanes)
        visit(place + k, at(values + b * kFloatPadding + k));
    }
  }

  const LookMatrix& matrix;
  const CoreWeights& weights;
  LookTape& tape;
  const int rows = matrix.rows;
  const int size = matrix.size;
  const float* const lower = data(kLowerSides);
  const float* const upper = data(kUpperSides);
  const float* const steps = weights.steps.data();
  float* const first_state = scratch(0);
};

class Forward : Pass {
 public:
  using Pass::Pass;

  double run() {
    if (weights.looks() > 0) begin();
    for (int look = 0; look < weights.looks(); ++look) take_look(look);
    for (int w = 0; w < size; w += kFloatLanes) {
      const Floats point = weights.looks() > 0 ? point_of(weights.looks(), w) : at(&tape.point[w]);
      const Floats below = lower_logit(w, point);
      const Floats above = upper_logit(w, point);
      const Floats rank = hn::Neg(hn::Max(below, above));
      // Also for NaN.
      const FloatMask is_clear = hn::Not(hn::Lt(hn::Abs(rank), all(kClearestRank)));
      put(point, &tape.point[w]);
      put(hn::IfThenElse(is_clear, hn::CopySign(all(kClearestRank), rank), rank), &tape.ranks[w]);
      put(hn::IfThenElse(hn::Gt(above, below), all(1.0F), all(-1.0F)), &tape.sides[w]);
    }
    return kLineWork * lines_ + kBlockWork * blocks_ + kPlaceWork * size * (weights.looks() + 1.0);
  }

 private:
  void begin() {
    const float* const point = tape.point.data();
    for (int j = rows; j < size; j += kFloatLanes)
      put(clamp(j, at(point + j)) - at(data(kValues) + j), factors_ + j);
    for (int i = 0; i < rows; i += kFloatLanes)
      put(at(data(kValues) + i) + at(&weights.shifts[i]), image(0) + i);
    add_lines(rows, size, image(0));
    std::copy_n(point, size, first_state);
    for (int i = 0; i < rows; i += kFloatLanes) add(all(-2.0F) * at(image(0) + i), first_state + i);
    std::copy_n(first_state, size, state(0));
  }

  void take_look(int look) {
    const float* const now = state(look);
    float* const next = state(look + 1);
    float* const image_now = image(look);
    float* const image_next = image(look + 1);
    const auto moved = [&, pull = all(rates(look)[2])](int w, Floats rate, Floats move) HWY_ATTR {
      const Floats own = at(now + w);
      return hn::MulAdd(rate, move, hn::MulAdd(pull, at(first_state + w) - own, own));
    };
    const Floats row_rate = all(rates(look)[1]);
    for (int i = 0; i < rows; i += kFloatLanes) {
      const Floats activity = at(image_now + i);
      const Floats point = hn::MulAdd(all(2.0F), activity, at(now + i));
      const Floats value = clamp(i, point);
      put(at(steps + i) * (point - value), factors_ + i);
      put(moved(i, row_rate, activity - value), next + i);
      put(activity, image_next + i);
    }
    const float* const costs = data(kReducedCosts);
    const float* const shifts = weights.shifts.data();
    for (int j = rows; j < size; j += kFloatLanes)
      put(at(costs + j) + at(shifts + j), image_now + j);
    add_lines(0, rows, image_now);
    const Floats column_rate = all(rates(look)[0]);
    for (int j = rows; j < size; j += kFloatLanes) {
      const Floats point = at(now + j);
      const Floats value = clamp(j, point);
      const Floats after = moved(j, column_rate, value - point - at(steps + j) * at(image_now + j));
      put(clamp(j, after) - value, factors_ + j);
      put(after, next + j);
    }
    add_lines(rows, size, image_next);
  }

  // Each of these places' lines, times its factor.
  HWY_INLINE void add_lines(int first, int end, float* sums) {
    for (int k = first; k < end; k += kFloatLanes) {
      for_each_true(hn::Gt(hn::Abs(at(factors_ + k)), all(0.0F)), k, [&](int w) HWY_ATTR {
        over_line(w, [sums, factor = all(factors_[w])](int place, Floats entries) HWY_ATTR {
          put(hn::MulAdd(factor, entries, at(sums + place)), sums + place);
        });
        ++lines_;
        blocks_ += matrix.starts[w + 1] - matrix.starts[w];
      });
    }
  }

  float* const factors_ = scratch(1);
  int lines_ = 0;
  int blocks_ = 0;
};

class Backward : Pass {
 public:
  Backward(const LookMatrix& own_matrix, const CoreWeights& own_weights, LookTape& own_tape,
           CoreWeights& gradient)
      : Pass(own_matrix, own_weights, own_tape), gradient_(gradient) {}

  double run(std::span<const std::int8_t> sides) {
    const double loss = read_labels(sides);
    if (weights.looks() == 0) return loss;
    std::copy_n(by_first_, size, by_state_);
    for (int i = 0; i < rows; i += kFloatLanes) put(all(2.0F) * at(by_state_ + i), by_image_ + i);
    std::fill_n(by_first_, size, 0.0F);
    for (int look = weights.looks(); look-- > 0;) {
      undo_activities(look + 1);
      undo_look(look);
    }
    for (int i = 0; i < rows; i += kFloatLanes)
      add(all(-2.0F) * (at(by_state_ + i) + at(by_first_ + i)), by_image_ + i);
    undo_activities(0);
    for (int w = 0; w < size; w += kFloatLanes) add(at(by_state_ + w), by_first_ + w);
    return loss;
  }

 private:
  // Each side is a choice of its own. Leaves the gradient by the last point in place of that.
  double read_labels(std::span<const std::int8_t> sides) {
    float* const labels = by_state_;
    std::ranges::copy(sides, labels);
    Floats loss = all(0.0F);
    const auto error = [&](Floats logit, FloatMask is_active) HWY_ATTR {
      constexpr float kCertain = 30.0F;
      const Floats against = hn::IfThenElse(is_active, hn::Neg(logit), logit);
      const Floats odds =
          hn::Exp(kFloatTag, hn::Min(hn::Max(against, all(-kCertain)), all(kCertain)));
      loss += hn::Log1p(kFloatTag, odds);
      const Floats share =
          hn::IfThenElseZero(hn::Gt(against, all(-kCertain)), odds / (all(1.0F) + odds));
      return hn::IfThenElse(is_active, hn::Neg(share), share);
    };
    for (int w = 0; w < size; w += kFloatLanes) {
      const Floats point = at(by_first_ + w);
      const Floats below = error(lower_logit(w, point), hn::Lt(at(labels + w), all(0.0F)));
      const Floats above = error(upper_logit(w, point), hn::Gt(at(labels + w), all(0.0F)));
      add(below * (at(lower + w) - point) + above * (point - at(upper + w)), &gradient_.gains[w]);
      add(hn::Neg(below), &gradient_.lower_thresholds[w]);
      add(hn::Neg(above), &gradient_.upper_thresholds[w]);
      put(at(&weights.gains[w]) * (above - below), by_first_ + w);
    }
    return total(loss);
  }

  HWY_INLINE float product_with_line(int w, const float* vector) const {
    Floats sum = all(0.0F);
    over_line(w, [&](int place, Floats entries)
                     HWY_ATTR { sum = hn::MulAdd(entries, at(vector + place), sum); });
    return total(sum);
  }

  void undo_activities(int look) {
    for (int i = 0; i < rows; i += kFloatLanes) add(at(by_image_ + i), &gradient_.shifts[i]);
    for (int k = rows; k < size; k += kFloatLanes) {
      for_each_true(is_inside(k, at(state(look) + k)), k,
                    [&](int j) HWY_ATTR { by_state_[j] += product_with_line(j, by_image_); });
    }
  }

  void undo_look(int look) {
    const float* const now = state(look);
    const float* const image_now = image(look);
    Floats by_rates[CoreWeights::kRates] = {all(0.0F), all(0.0F), all(0.0F)};
    // Returns the gradient by the move.
    const auto undo_move = [&, pull = all(rates(look)[2])](int w, int rate, Floats move) HWY_ATTR {
      const Floats by_next = at(by_state_ + w);
      by_rates[rate] += by_next * move;
      by_rates[2] += by_next * (at(first_state + w) - at(now + w));
      add(pull * by_next, by_first_ + w);
      put(by_next - pull * by_next, by_state_ + w);
      return all(rates(look)[rate]) * by_next;
    };
    for (int j = rows; j < size; j += kFloatLanes) {
      const Floats point = at(now + j);
      const Floats cost = at(image_now + j);
      const Floats by_move = undo_move(j, 0, clamp(j, point) - point - at(steps + j) * cost);
      const Floats by_cost = hn::Neg(at(steps + j) * by_move);
      add(hn::IfThenZeroElse(is_inside(j, point), hn::Neg(by_move)), by_state_ + j);
      add(hn::Neg(cost * by_move), &gradient_.steps[j]);
      add(by_cost, &gradient_.shifts[j]);
      put(by_cost, by_image_ + j);
    }
    std::fill_n(by_factor_, rows, 0.0F);
    for (int k = 0; k < rows; k += kFloatLanes) {
      for_each_true(hn::Not(is_inside(k, point_of(look, k))), k,
                    [&](int i) HWY_ATTR { by_factor_[i] = product_with_line(i, by_image_); });
    }
    for (int i = 0; i < rows; i += kFloatLanes) {
      const Floats point = point_of(look, i);
      const Floats value = clamp(i, point);
      const Floats by_move = undo_move(i, 1, at(image_now + i) - value);
      const Floats by_point =
          hn::IfThenElse(is_inside(i, point), hn::Neg(by_move), at(steps + i) * at(by_factor_ + i));
      add((point - value) * at(by_factor_ + i), &gradient_.steps[i]);
      add(by_point, by_state_ + i);
      put(hn::MulAdd(all(2.0F), by_point, by_move), by_image_ + i);
    }
    for (int k = 0; k < CoreWeights::kRates; ++k)
      gradient_.rates[CoreWeights::kRates * look + k] += total(by_rates[k]);
  }

  CoreWeights& gradient_;
  // The gradient by each.
  float* const by_first_ = tape.point.data();
  float* const by_state_ = scratch(1);
  float* const by_image_ = scratch(2);
  float* const by_factor_ = scratch(3);
};

double forward(const LookMatrix& matrix, const CoreWeights& weights, LookTape& tape) {
  return Forward(matrix, weights, tape).run();
}

double backward(const LookMatrix& matrix, const CoreWeights& weights,
                std::span<const std::int8_t> sides, LookTape& tape, CoreWeights& gradient) {
  return Backward(matrix, weights, tape, gradient).run(sides);
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(CoreLookKernels, core_look_kernels, forward, backward)
