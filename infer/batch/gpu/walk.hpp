// The dual and the primal simplex on the core, by a block of threads. They take the steps of
// core/simplex/family/core_steps-inl.hpp, but know only one ending: all others are the CPU's.
#pragma once

#include <cfloat>
#include <numbers>

#include "infer/batch/gpu/tableau.hpp"

namespace smm::gpu {

template <typename Block>
class Walk {
 public:
  /// The axes and the core's costs hold the scenario on the central basis.
  SMM_KERNEL Walk(Block& block, const Job& job, double value_unit, double cost_unit)
      : block_(block),
        job_(job),
        tableau_(block, job),
        value_unit_(value_unit),
        cost_unit_(cost_unit) {}

  /// Whether it has ended on what seems an optimum.
  SMM_KERNEL bool run() {
    // The perturbation is gone after one phase of each kind. Phases that go on chase rounding.
    constexpr int kMostPhases = 8;
    for (int phase = 0; phase < kMostPhases && !has_failed_; ++phase) {
      if (score_rows() >= 0) {
        if (steps_ == 0) flip_wrong_signs();
        perturb_costs();
        for (int r = score_rows(); r >= 0 && can_step();) r = dual_step(r);
      } else if (int q = score_columns(); q >= 0) {
        perturb_values();
        while (q >= 0 && can_step()) q = primal_step(q);
      } else {
        return true;
      }
    }
    return false;
  }

  /// Takes the rounding of the steps out of the values and the costs. The lines hold its residuals.
  SMM_KERNEL void refine() {
    tableau_.follow_exchanges();
    block_.each(rows().view.size, [&](int i) {
      rows().value(i) += rows().line(i);
      rows().line(i) = 0.0;
    });
    block_.each(columns().view.size, [&](int j) {
      cost(j) += columns().line(j);
      columns().line(j) = 0.0;
    });
  }

  SMM_KERNEL int steps() const { return steps_; }

 private:
  // A variable of the core, apart from its place.
  struct Variable {
    SMM_KERNEL static Variable at(const Axis& axis, int i) {
      return {axis.wall(i), axis.value(i), axis.lower(i), axis.upper(i)};
    }
    SMM_KERNEL void put(const Axis& axis, int i, double new_value) const {
      axis.wall(i) = wall;
      axis.value(i) = new_value;
      axis.lower(i) = lower;
      axis.upper(i) = upper;
    }

    int wall;
    double value;
    double lower;
    double upper;
  };

  SMM_KERNEL const Axis& rows() const { return tableau_.rows; }
  SMM_KERNEL const Axis& columns() const { return tableau_.columns; }
  SMM_KERNEL double& cost(int j) const { return job_.core_costs.in(block_.memory)[j]; }

  // Scores are floats, so that more blocks fit in shared memory. What that blurs, the next phase
  // mends.
  SMM_KERNEL static float score_of(double above, double below) {
    return static_cast<float>(lesser(greater(above / below, FLT_MIN), FLT_MAX));
  }
  // The inverse of how far a step can go before it has overshot. So ties go to the larger pivot.
  SMM_KERNEL static float nearness(double rate, double room, double overshoot) {
    return std::abs(rate) > kCorePivot && room < kInfinity
               ? score_of(std::abs(rate), greater(room, 0.0) + overshoot)
               : 0.0F;
  }
  // From 1 to 2, and unlike for each index.
  SMM_KERNEL static double shift(int i) {
    const double turns = std::numbers::phi * i * (i + 1.0);
    return 1.0 + turns - std::floor(turns);
  }

  SMM_KERNEL void score_row(int i) const {
    const double value = rows().value(i);
    const double miss = greater(rows().lower(i) - value, value - rows().upper(i));
    rows().score(i) =
        miss > kCoreMargin * value_unit_ ? score_of(miss * miss, rows().weight(i)) : 0.0F;
  }
  SMM_KERNEL void score_column(int j) const {
    const double rate = cost(j);
    const bool gains = std::abs(rate) > kCoreMargin * cost_unit_ &&
                       columns().room(j, columns().value(j), -rate) > 0.0;
    columns().score(j) = gains ? score_of(rate * rate, columns().weight(j)) : 0.0F;
  }
  // The index of the highest score, after that change to each variable.
  template <typename Change>
  SMM_KERNEL int best_after(const Axis& axis, const Change& change) {
    Best best;
    block_.each(axis.view.size, [&](int i) {
      change(i);
      best.offer(axis.score(i), i);
    });
    return block_.best(best);
  }
  SMM_KERNEL int score_rows() {
    return best_after(rows(), [&](int i) { score_row(i); });
  }
  SMM_KERNEL int score_columns() {
    return best_after(columns(), [&](int j) { score_column(j); });
  }

  SMM_KERNEL bool can_step() {
    constexpr int kStepsPerPoll = 64;
    if (steps_ >= job_.most_exchanges ||
        (steps_ % kStepsPerPoll == kStepsPerPoll - 1 && block_.is_stopped(*job_.control)))
      has_failed_ = true;
    steps_ += has_failed_ ? 0 : 1;
    return !has_failed_;
  }
  SMM_KERNEL int fail() {
    has_failed_ = true;
    return -1;
  }

  // On the central tableau, each boxed column goes to the bound that its reduced cost points to.
  SMM_KERNEL void flip_wrong_signs() {
    double flips = 0.0;
    block_.each(columns().view.size, [&](int j) {
      const double bound = cost(j) < 0.0 ? columns().upper(j) : columns().lower(j);
      if (!(std::abs(cost(j)) > kCoreMargin * cost_unit_ && std::abs(bound) < kInfinity)) return;
      columns().line(j) = bound - columns().value(j);
      flips += std::abs(columns().line(j));
      columns().value(j) = bound;
    });
    if (block_.max(flips) == 0.0) return;
    const Lines& central = rows().view.central_lines;
    block_.each(rows().view.count, [&](int i) {
      double value = rows().value(i);
      for (int e = central.starts[i] * kPadding; e < central.starts[i + 1] * kPadding; ++e) {
        const int j = central.indices[e / kPadding] + e % kPadding;
        value = std::fma(central.values[e], columns().line(j), value);
      }
      rows().value(i) = value;
    });
    block_.sync();
    block_.each(columns().view.size, [&](int j) { columns().line(j) = 0.0; });
  }

  // That also shifts away the wrong signs that no flip has mended.
  SMM_KERNEL void perturb_costs() {
    block_.each(columns().view.size, [&](int j) {
      const double size = kCorePerturbation * cost_unit_ * shift(j) + std::abs(cost(j));
      const double value = columns().value(j);
      columns().perturbed(j) =
          (value < columns().upper(j) ? size : 0.0) - (value > columns().lower(j) ? size : 0.0);
    });
  }

  SMM_KERNEL void perturb_values() {
    block_.each(rows().view.size, [&](int i) {
      const auto [wall, value, lower, upper] = Variable::at(rows(), i);
      const double size = lesser(kCorePerturbation * value_unit_ * shift(i), 0.5 * (upper - lower));
      rows().perturbed(i) = lesser(greater(value, lower + size), upper - size);
    });
  }

  // Each step returns the variable that the pricing chooses for the next, or -1.
  SMM_KERNEL int dual_step(int r) {
    const double sign = rows().value(r) < rows().lower(r) ? 1.0 : -1.0;
    const double side = sign > 0.0 ? rows().lower(r) : rows().upper(r);
    const double slope = sign * (side - rows().value(r)) - kCoreMargin * value_unit_;
    tableau_.begin_row(r);
    const int q = pass_breakpoints(sign, slope);
    return q >= 0 ? exchange<true>(r, q, sign, side) : forgive(r, sign, side);
  }

  // The ratio test that flips boxed variables for as long as the row stays violated.
  SMM_KERNEL int pass_breakpoints(double sign, double slope) {
    int q = best_after(columns(), [&](int j) {
      const double rate = sign * (columns().line(j) = tableau_.complete(columns(), j));
      columns().score(j) = 0.0F;
      if (rate == 0.0) return;
      const double reduced = rate > 0.0 ? columns().perturbed(j) : -columns().perturbed(j);
      const bool can_move = columns().room(j, columns().value(j), rate) > 0.0;
      columns().score(j) = nearness(can_move ? rate : 0.0, reduced, kCoreOvershoot * cost_unit_);
    });
    bool has_flips = false;
    for (; q >= 0; has_flips = true) {
      const double rate = sign * columns().line(q);
      const double bound = rate > 0.0 ? columns().upper(q) : columns().lower(q);
      const double change = bound - columns().value(q);
      if (!(rate * change < slope)) break;
      slope -= rate * change;
      tableau_.add_column(q, change, !has_flips);
      q = best_after(columns(), [&](int j) {
        if (j != q) return;
        columns().value(j) = bound;
        columns().score(j) = 0.0F;
      });
    }
    if (!has_flips) return q;
    block_.each(rows().view.size, [&](int i) {
      const double change = tableau_.complete(rows(), i);
      rows().line(i) = 0.0;
      if (change == 0.0) return;
      rows().value(i) += change;
      score_row(i);
    });
    block_.sync();
    return q;
  }

  // A row that cannot reach its side may miss it by rounding. The check decides.
  SMM_KERNEL int forgive(int r, double sign, double side) {
    if (!(std::abs(side - rows().value(r)) <= kCoreForgivable * value_unit_)) return fail();
    block_.each(columns().view.size, [&](int j) { columns().line(j) = 0.0; });
    return best_after(rows(), [&](int i) {
      if (i != r) return;
      (sign > 0.0 ? rows().lower(i) : rows().upper(i)) = rows().value(i);
      rows().score(i) = 0.0F;
    });
  }

  SMM_KERNEL int primal_step(int q) {
    const double sign = cost(q) < 0.0 ? 1.0 : -1.0;
    const double bound = sign > 0.0 ? columns().upper(q) : columns().lower(q);
    const double range = sign * (bound - columns().value(q));
    tableau_.begin_column(q);
    const auto room = [&](int i, double rate) { return rows().room(i, rows().perturbed(i), rate); };
    const int r = best_after(rows(), [&](int i) {
      const double rate = sign * (rows().line(i) = tableau_.complete(rows(), i));
      rows().score(i) =
          rate != 0.0 ? nearness(rate, room(i, rate), kCoreOvershoot * value_unit_) : 0.0F;
    });
    if (r >= 0) {
      const double rate = sign * rows().line(r);
      if (room(r, rate) < range * std::abs(rate))
        return exchange<false>(r, q, sign, rate > 0.0 ? rows().upper(r) : rows().lower(r));
    }
    return range < kInfinity ? flip(q, bound, sign * range) : fail();
  }

  SMM_KERNEL int flip(int q, double bound, double length) {
    block_.sync();
    block_.each(rows().view.size, [&](int i) {
      const double change = length * rows().line(i);
      rows().line(i) = 0.0;
      if (change == 0.0) return;
      rows().value(i) += change;
      rows().perturbed(i) += change;
    });
    return best_after(columns(), [&](int j) {
      if (j != q) return;
      columns().value(j) = bound;
      columns().score(j) = 0.0F;
    });
  }

  // Row r comes to rest on `side`. The ratio test has completed its line. The other, that of the
  // priced variables, is summed, used and kept in one pass.
  template <bool is_dual>
  SMM_KERNEL int exchange(int r, int q, double sign, double side) {
    const Variable leaving = Variable::at(rows(), r);
    const Variable entering = Variable::at(columns(), q);
    const double pivot = is_dual ? columns().line(q) : rows().line(r);
    const double inverse = 1.0 / pivot;
    const double length = (side - leaving.value) * inverse;
    const double dual_length = cost(q) * inverse;
    const double weight = (is_dual ? rows().weight(r) : columns().weight(q)) * inverse * inverse;
    // What has overshot must not lead the walk backwards.
    const double ratio = (is_dual ? columns().perturbed(q) : side - rows().perturbed(r)) * inverse;
    const double perturbed_length = sign * greater(sign * ratio, 0.0);
    is_dual ? tableau_.begin_column(q) : tableau_.begin_row(r);

    Best best;
    tableau_.keep(rows(), r, pivot + 1.0, [&](int i) {
      const double entry = is_dual ? tableau_.complete(rows(), i) : rows().line(i);
      if (i == r) {
        entering.put(rows(), i, entering.value + length);
        if (is_dual) rows().weight(i) = greater(weight, 1.0);
        if (!is_dual) rows().perturbed(i) = entering.value + perturbed_length;
      } else if (entry != 0.0) {
        rows().value(i) += length * entry;
        if (is_dual) rows().weight(i) = greater(rows().weight(i), entry * entry * weight);
        if (!is_dual) rows().perturbed(i) += perturbed_length * entry;
      }
      if (is_dual && (entry != 0.0 || i == r)) score_row(i);
      if (is_dual) best.offer(rows().score(i), i);
      return entry;
    });
    tableau_.keep(columns(), q, pivot - 1.0, [&](int j) {
      const double entry = is_dual ? columns().line(j) : tableau_.complete(columns(), j);
      if (j == q) {
        leaving.put(columns(), j, side);
        cost(j) = dual_length;
        if (!is_dual) columns().weight(j) = greater(weight, 1.0);
        if (is_dual) columns().perturbed(j) = perturbed_length;
      } else if (entry != 0.0) {
        cost(j) -= dual_length * entry;
        if (!is_dual) columns().weight(j) = greater(columns().weight(j), entry * entry * weight);
        if (is_dual) columns().perturbed(j) -= perturbed_length * entry;
      }
      if (!is_dual && (entry != 0.0 || j == q)) score_column(j);
      if (!is_dual) best.offer(columns().score(j), j);
      return entry;
    });
    tableau_.count_exchange(inverse);
    return block_.best(best);
  }

  Block& block_;
  const Job& job_;
  Tableau<Block> tableau_;
  double value_unit_;
  double cost_unit_;
  int steps_ = 0;
  bool has_failed_ = false;
};

}  // namespace smm::gpu
