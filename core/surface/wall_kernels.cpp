#include "core/surface/wall_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/wall_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

constexpr int kRegisters = kLanes == 8 ? 32 : 16;

// Where the lanes that begin at `row` have their first column.
HWY_INLINE std::size_t strip_start(int row, int columns) {
  const auto index = static_cast<std::size_t>(row);
  return index / kPadding * kPadding * columns + index % kPadding;
}

void fill_panels(const double* matrix, int rows, int columns, double* panels) {
  const auto width = static_cast<std::size_t>(columns);
  int i = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<double> pair;
  for (; i + 2 <= rows; i += 2) {
    const double* first = matrix + i * width;
    const double* second = first + width;
    double* out = panels + strip_start(i, columns);
    std::size_t j = 0;
    for (; j + 2 <= width; j += 2) {
      const auto a = hn::LoadU(pair, first + j);
      const auto b = hn::LoadU(pair, second + j);
      hn::Store(hn::InterleaveLower(pair, a, b), pair, out + j * kPadding);
      hn::Store(hn::InterleaveUpper(pair, a, b), pair, out + (j + 1) * kPadding);
    }
    if (j < width) {
      out[j * kPadding] = first[j];
      out[j * kPadding + 1] = second[j];
    }
  }
#endif
  for (; i < padded(rows); ++i) {
    double* out = panels + strip_start(i, columns);
    for (std::size_t j = 0; j < width; ++j)
      out[j * kPadding] = i < rows ? matrix[i * width + j] : 0.0;
  }
}

void scale_panels(double* panels, int padded_rows, int columns, const double* column_scales,
                  double* row_scales, double* column_squares) {
  for (int i = 0; i < padded_rows; i += kLanes) {
    double* strip = panels + strip_start(i, columns);
    Vector squares = zeros();
    for (int j = 0; j < columns; ++j) {
      const Vector entry = hn::Mul(load(strip + j * kPadding), broadcast(column_scales[j]));
      squares = hn::MulAdd(entry, entry, squares);
    }
    const Vector scale = unit_scale(squares);
    store(scale, row_scales + i);
    for (int j = 0; j < columns; ++j) {
      const Vector entry =
          hn::Mul(hn::Mul(load(strip + j * kPadding), broadcast(column_scales[j])), scale);
      store(entry, strip + j * kPadding);
      double* sums = column_squares + j * kPadding;
      store(hn::MulAdd(entry, entry, load(sums)), sums);
    }
  }
}

void multiply_panels(const double* panels, int columns, int begin, int end, double* const* arrays,
                     int count, int offset) {
  in_groups<4>(count, [&](int first_array, auto arms) HWY_ATTR {
    constexpr int kArms = arms;
    constexpr int kStrips = kArms == 1 ? 8 : kArms == 2 || kRegisters == 32 ? 4 : 2;
    double* vectors[kArms];
    for (int k = 0; k < kArms; ++k) vectors[k] = arrays[first_array + k];
    in_groups<kStrips>((end - begin) / kLanes, [&](int first, auto group) HWY_ATTR {
      const int row = begin + first * kLanes;
      const double* strips[group];
      Vector sums[kArms][group];
      for (int s = 0; s < group; ++s) {
        strips[s] = panels + strip_start(row + s * kLanes, columns);
        for (int k = 0; k < kArms; ++k) sums[k][s] = zeros();
      }
      for (std::size_t j = 0; j < static_cast<std::size_t>(columns); ++j) {
        Vector entries[group];
        for (int s = 0; s < group; ++s) entries[s] = load(strips[s] + j * kPadding);
        for (int k = 0; k < kArms; ++k) {
          const Vector factor = broadcast(vectors[k][j]);
          for (int s = 0; s < group; ++s) sums[k][s] = hn::MulAdd(factor, entries[s], sums[k][s]);
        }
      }
      for (int k = 0; k < kArms; ++k) {
        for (int s = 0; s < group; ++s) store(sums[k][s], vectors[k] + offset + row + s * kLanes);
      }
    });
  });
}

Nearest nearest_wall(const WallArrays& walls, const double* rates, int begin, int end) {
  const Vector overshoot = broadcast(walls.overshoot);
  const Vector min_rate = broadcast(walls.min_rate);
  Vector best_speed = zeros();
  Vector best_room = broadcast(1.0);
  Vector best_wall = zeros();
  Vector wall = hn::Iota(kTag, begin);
  for (int i = begin; i < end; i += kLanes) {
    const Vector rate = load(rates + i);
    const Vector value = load(walls.values + i);
    const Vector slack =
        hn::IfThenElse(hn::Gt(rate, zeros()), hn::Sub(load(walls.upper + i), value),
                       hn::Sub(value, load(walls.lower + i)));
    const Vector room = hn::Add(hn::Max(slack, zeros()), overshoot);
    const Vector speed = hn::Abs(rate);
    // Cross-multiplied: a division per wall would cost more than the rest of the loop.
    const Mask nearer = hn::And(hn::Gt(speed, min_rate),
                                hn::Gt(hn::Mul(speed, best_room), hn::Mul(best_speed, room)));
    best_speed = hn::IfThenElse(nearer, speed, best_speed);
    best_room = hn::IfThenElse(nearer, room, best_room);
    best_wall = hn::IfThenElse(nearer, wall, best_wall);
    wall = hn::Add(wall, broadcast(kLanes));
  }
  const Vector nearness = hn::Div(best_speed, best_room);
  const double best = max_of(nearness);
  return best > 0.0 ? Nearest{best, position_of(best, nearness, best_wall)} : Nearest{};
}

void scan(const WallArrays& walls, double* const* rates, int count, int begin, int end,
          ArmScan* scans) {
  // Stands for an absent side, so that one division serves both sides of a wall.
  const Vector far = broadcast(1e100);
  const Vector overshoot = broadcast(walls.overshoot);
  in_groups<4>(count, [&](int first, auto arms) HWY_ATTR {
    Vector nearest[arms], squared_nearness[arms], squared_rates[arms];
    for (int k = 0; k < arms; ++k) nearest[k] = squared_nearness[k] = squared_rates[k] = zeros();
    for (int i = begin; i < end; i += kLanes) {
      const Vector value = load(walls.values + i);
      const Vector above = hn::Min(hn::Max(hn::Sub(load(walls.upper + i), value), overshoot), far);
      const Vector below =
          hn::Max(hn::Min(hn::Sub(load(walls.lower + i), value), hn::Neg(overshoot)), hn::Neg(far));
      const Vector inverse = hn::Div(broadcast(1.0), hn::Mul(above, below));
      const Vector per_above = hn::Mul(inverse, below);
      const Vector per_below = hn::Mul(inverse, above);
      for (int k = 0; k < arms; ++k) {
        const Vector rate = load(rates[first + k] + i);
        const Vector nearness = hn::Max(hn::Mul(rate, per_above), hn::Mul(rate, per_below));
        nearest[k] = hn::Max(nearest[k], nearness);
        squared_nearness[k] = hn::MulAdd(nearness, nearness, squared_nearness[k]);
        squared_rates[k] = hn::MulAdd(rate, rate, squared_rates[k]);
      }
    }
    for (int k = 0; k < arms; ++k) {
      ArmScan& seen = scans[first + k];
      seen.nearest = std::max(seen.nearest, max_of(nearest[k]));
      seen.squared_nearness += sum_of(squared_nearness[k]);
      seen.squared_rates += sum_of(squared_rates[k]);
    }
  });
}

int list_close(const WallArrays& walls, double margin, double relative, int begin, int end,
               int* list) {
  int* list_end = list;
  for (int i = begin; i < end; i += kLanes) {
    const Vector value = load(walls.values + i);
    const Vector slack =
        hn::Min(hn::Sub(load(walls.upper + i), value), hn::Sub(value, load(walls.lower + i)));
    const Vector limit = hn::MulAdd(hn::Abs(value), broadcast(relative), broadcast(margin));
    list_end = append_lanes(hn::Lt(slack, limit), i, list_end);
  }
  return static_cast<int>(list_end - list);
}

void scale_bounds(const double* bounds, const double* scales, int size, double limit, double absent,
                  double* scaled) {
  const auto convert = [&](Vector bound, int i) HWY_ATTR {
    return hn::IfThenElse(hn::Lt(hn::Abs(bound), broadcast(limit)),
                          hn::Mul(bound, load(scales + i)), broadcast(absent));
  };
  int i = 0;
  for (; i + kLanes <= size; i += kLanes) store(convert(load(bounds + i), i), scaled + i);
  for (; i < padded(size); i += kLanes) {
    const int left = std::max(size - i, 0);
    const Vector tail = convert(load_first(bounds + std::min(i, size), left), i);
    store(hn::IfThenElse(hn::FirstN(kTag, left), tail, broadcast(absent)), scaled + i);
  }
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(WallKernels, wall_kernels, fill_panels, scale_panels, multiply_panels,
                   nearest_wall, scan, list_close, scale_bounds)
