#include "core/surface/arms.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "core/surface/tolerances.hpp"

namespace smm {
namespace {

// Rows a multiple of 512 bytes apart would fall into a few cache sets.
std::size_t row_stride(int dimension) {
  const int width = padded(dimension);
  return width % 64 == 0 ? width + kPadding : width;
}

}  // namespace

double Arms::bytes_needed(int dimension) {
  return static_cast<double>(row_stride(dimension)) * dimension * sizeof(double);
}

Arms::Arms(int dimension, bool sparse, Arena& arena)
    : dimension_(dimension),
      width_(padded(dimension)),
      sparse_(sparse),
      rows_(arena.take<double*>(dimension)),
      coordinates_(arena.take<int>(dimension)),
      places_(arena.take<int>(dimension)),
      ids_(arena.take<int>(dimension)),
      squared_lengths_(arena.take<double>(width_)),
      length_peaks_(arena.take<double>(width_)),
      slopes_{arena.take<double>(width_), arena.take<double>(width_)},
      pivot_row_(arena.take<double>(width_)),
      overlap_(arena.take<double>(width_)),
      face_part_(arena.take<double>(width_)),
      products_(arena.take<double>(width_ + 2)),
      blocks_(arena.take<int>(width_)),
      terms_{arena.take<double*>(dimension + 2).data(), arena.take<double>(dimension + 2).data()} {
  const std::size_t stride = row_stride(dimension);
  double* storage = arena.take<double>(stride * dimension).data();
  for (int r = 0; r < dimension; ++r) rows_[r] = storage + r * stride;
}

void Arms::reset() {
  face_dimension_ = active_rows_ = stored_ = 0;
  for (int j = 0; j < dimension_; ++j) {
    places_[j] = -1 - j;
    ids_[j] = j;
  }
  for (int j = 0; j < width_; ++j) {
    overlap_[j] = slopes_[0][j] = slopes_[1][j] = 0.0;
    squared_lengths_[j] = length_peaks_[j] = 1.0;
  }
}

void Arms::store_coordinate(int coordinate) {
  double* row = rows_[stored_];
  std::fill_n(row, width_, 0.0);
  row[-1 - places_[coordinate]] = 1.0;
  coordinates_[stored_] = coordinate;
  places_[coordinate] = stored_++;
}

void Arms::drop_coordinate(int coordinate, int slot) {
  const int place = places_[coordinate];
  --stored_;
  std::swap(rows_[place], rows_[stored_]);
  coordinates_[place] = coordinates_[stored_];
  places_[coordinates_[place]] = place;
  places_[coordinate] = -1 - slot;
}

void Arms::assign(int slot, int id, double squared_length) {
  ids_[slot] = id;
  squared_lengths_[slot] = length_peaks_[slot] = squared_length;
  if (is_bound(id)) {
    drop_coordinate(id, slot);
  } else {
    ++active_rows_;
  }
}

void Arms::write_arm(int slot, double factor, double* out) const {
  std::fill_n(out, width_, 0.0);
  const double noise = kArmNoise * std::sqrt(squared_lengths_[slot]);
  for (int r = 0; r < stored_; ++r) {
    const double entry = rows_[r][slot];
    out[coordinates_[r]] = factor * entry * static_cast<double>(std::abs(entry) > noise);
  }
  if (is_bound(ids_[slot])) out[ids_[slot]] = factor;
}

void Arms::write_sum(const double* weights, int count, double factor, double* out) const {
  std::fill_n(out, width_, 0.0);
  kernels_.row_products(rows_.data(), stored_, weights, count, products_.data());
  for (int r = 0; r < stored_; ++r) out[coordinates_[r]] = factor * products_[r];
  for (int slot = face_dimension_; slot < count; ++slot) {
    if (is_bound(ids_[slot])) out[ids_[slot]] = factor * weights[slot];
  }
}

void Arms::project(const Matrix::Row& vector, double* out) {
  int count = 0;
  int on_bounds = 0;
  for (std::size_t k = 0; k < vector.values.size(); ++k) {
    if (vector.values[k] == 0.0) continue;
    const int place = places_[vector.column(k)];
    if (place < 0) {
      blocks_[on_bounds++] = static_cast<int>(k);
      continue;
    }
    terms_.rows[count] = rows_[place];
    terms_.factors[count++] = vector.values[k];
  }
  terms_.count = count;
  vectors_.combine(terms_, 0, width_, out);
  for (const int k : blocks_.first(on_bounds))
    out[-1 - places_[vector.column(k)]] += vector.values[k];
}

void Arms::add_to_objective(Objective objective, const double* change) {
  project({{change, static_cast<std::size_t>(dimension_)}}, products_.data());
  vectors_.add_scaled(slopes(objective).data(), 1.0, products_.data(), width_);
}

void Arms::drop_noise(double* products) const {
  if (sparse_)
    kernels_.drop_noise(products, squared_lengths_.data(), kArmNoise * kArmNoise, width_);
}

std::span<const double> Arms::pivot_row(int id, const Matrix::Row& normal) {
  if (is_bound(id)) {
    const double one = 1.0;
    project({{&one, 1}, &id}, pivot_row_.data());
  } else {
    project(normal, pivot_row_.data());
  }
  drop_noise(pivot_row_.data());
  return pivot_row_.first(dimension_);
}

void Arms::set_column(int slot) const {
  for (int t = 0; t < terms_.count; ++t) terms_.rows[t][slot] = terms_.factors[t];
}

// Each update ends here, after about two passes over the rows that it changes.
void Arms::update_lengths(const double* change, const double* overlap, double squared_norm) {
  work_ += 300.0 + width_ * (3.0 + 0.5 * terms_.count);
  if (!kernels_.update_lengths(squared_lengths_.data(), length_peaks_.data(), change, overlap,
                               squared_norm, kLengthCancellation, width_)) {
    return;
  }
  for (int slot = face_dimension_; slot < dimension_; ++slot) {
    if (squared_lengths_[slot] >= kLengthCancellation * length_peaks_[slot]) continue;
    double sum = is_bound(ids_[slot]) && places_[ids_[slot]] < 0 ? 1.0 : 0.0;
    for (const double* row : stored_rows()) sum += row[slot] * row[slot];
    squared_lengths_[slot] = length_peaks_[slot] = sum;
  }
}

void Arms::exchange(int slot, int id, const double* arm, double factor) {
  assert(face_dimension_ == 0 && pivot_row_[slot] != 0.0);
  if (is_bound(ids_[slot])) {
    store_coordinate(ids_[slot]);
  } else {
    --active_rows_;
  }
  // The new arm is the old one over the pivot; every other arm loses its pivot_row times that.
  const double pivot = pivot_row_[slot];
  const double to_new_arm = 1.0 / (factor * pivot);
  int count = 0;
  for (int r = 0; r < stored_; ++r) {
    const double entry = arm[coordinates_[r]];
    terms_.rows[count] = rows_[r];
    terms_.factors[count] = entry * to_new_arm;
    count += entry != 0.0 ? 1 : 0;
  }
  terms_.count = count;
  const double squared_length = vectors_.dot(arm, arm, width_) * to_new_arm * to_new_arm;
  pivot_row_[slot] = 0.0;
  kernels_.subtract_outer(terms_, pivot_row_.data(), 0, width_, overlap_.data(), blocks_.data());
  set_column(slot);
  for (int o = 0; o < objective_count_; ++o) {
    const double slope = slopes_[o][slot] / pivot;
    vectors_.add_scaled(slopes_[o].data(), -slope, pivot_row_.data(), width_);
    slopes_[o][slot] = slope;
  }
  update_lengths(pivot_row_.data(), overlap_.data(), squared_length);
  assign(slot, id, squared_length);
}

bool Arms::activate(int id) {
  const int face = face_dimension_;
  const int slot = face - 1;
  const int face_end = padded(face);
  const double squared_norm = vectors_.dot(pivot_row_.data(), pivot_row_.data(), face);
  if (!(squared_norm > kArmNoise * kArmNoise)) return false;
  const double to_new_arm = 1.0 / squared_norm;

  // The new arm is the normal's part within the face, over its squared length. The slopes change
  // as coordinates do, so they go along as further rows.
  kernels_.row_products(rows_.data(), stored_, pivot_row_.data(), face, products_.data());
  int count = 0;
  const auto add_term = [&](double* row, double product) {
    terms_.rows[count] = row;
    terms_.factors[count] = product * to_new_arm;
    count += product != 0.0 || row[slot] != 0.0 ? 1 : 0;
  };
  for (int r = 0; r < stored_; ++r) add_term(rows_[r], products_[r]);
  for (int o = 0; o < objective_count_; ++o) {
    add_term(slopes_[o].data(), vectors_.dot(slopes_[o].data(), pivot_row_.data(), face));
  }
  terms_.count = count;

  const double last = pivot_row_[slot];
  for (int j = 0; j < face_end; ++j) {
    face_part_[j] = j < slot ? pivot_row_[j] : 0.0;
    pivot_row_[j] = j < face ? 0.0 : pivot_row_[j];
  }
  if (slot > 0) {
    // A Householder reflection turns the rest of the basis away from the normal.
    const double norm = std::copysign(std::sqrt(squared_norm), last);
    const double scale = 1.0 / (norm + last);
    for (int t = 0; t < count; ++t) {
      products_[t] = (terms_.factors[t] * norm + terms_.rows[t][slot]) * scale;
    }
    kernels_.subtract_outer({terms_.rows, products_.data(), count}, face_part_.data(), 0, face_end,
                            nullptr, blocks_.data());
  }
  kernels_.subtract_outer(terms_, pivot_row_.data(), face / kPadding * kPadding, width_, nullptr,
                          blocks_.data());
  set_column(slot);
  update_lengths(pivot_row_.data(), nullptr, to_new_arm);
  face_dimension_ = slot;
  assign(slot, id, to_new_arm);
  return true;
}

void Arms::swap_slots(int a, int b) {
  if (a == b) return;
  for (double* row : stored_rows()) std::swap(row[a], row[b]);
  for (const std::span<double> array : {squared_lengths_, length_peaks_, slopes_[0], slopes_[1]}) {
    std::swap(array[a], array[b]);
  }
  std::swap(ids_[a], ids_[b]);
  for (const int slot : {a, b}) {
    if (is_bound(ids_[slot])) places_[ids_[slot]] = -1 - slot;
  }
}

void Arms::release(int slot) {
  assert(slot >= face_dimension_ && slot < dimension_);
  swap_slots(slot, face_dimension_);
  slot = face_dimension_++;
  squared_lengths_[slot] = length_peaks_[slot] = 1.0;
  if (is_bound(ids_[slot])) {
    store_coordinate(ids_[slot]);
    if (active_rows_ == 0) return;  // Among bounds alone, all arms are orthonormal already.
  } else {
    --active_rows_;
  }

  // The arm joins the basis at length 1, and every other edge arm loses its part along it.
  int count = 0;
  double squared_length = 0.0;
  for (double* row : stored_rows()) {
    terms_.rows[count] = row;
    terms_.factors[count] = row[slot];
    squared_length += row[slot] * row[slot];
    count += std::abs(row[slot]) > kArmNoise ? 1 : 0;
  }
  terms_.count = count;
  const double to_unit = 1.0 / std::sqrt(squared_length);
  for (int t = 0; t < count; ++t) terms_.factors[t] *= to_unit;
  const int begin = face_dimension_ / kPadding * kPadding;
  vectors_.combine(terms_, begin, width_, overlap_.data());
  std::fill_n(overlap_.begin(), face_dimension_, 0.0);
  drop_noise(overlap_.data());
  for (int o = 0; o < objective_count_; ++o) {
    terms_.rows[terms_.count] = slopes_[o].data();
    terms_.factors[terms_.count++] = slopes_[o][slot] * to_unit;
  }
  kernels_.subtract_outer(terms_, overlap_.data(), begin, width_, nullptr, blocks_.data());
  set_column(slot);
  update_lengths(overlap_.data(), overlap_.data(), 1.0);
}

}  // namespace smm
