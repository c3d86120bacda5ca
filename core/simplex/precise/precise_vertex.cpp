// The precise vertex's basis and values. Its steps are in precise_step.cpp.
#include "core/simplex/precise/precise_vertex.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

// Entries of the factors: room for this many, or this many for each of a sparse matrix. Only those
// that are used take memory.
constexpr std::size_t kRoom = std::size_t{1} << 17U;
constexpr std::size_t kRoomPerEntry = 6;
constexpr double kWorkPerEntry = 400.0;

// More than can be independent are let in at the start, since some may not be.
int most_active(const Matrix& matrix) { return std::min(matrix.rows(), 2 * matrix.columns()); }

std::size_t room_for(const Matrix& matrix) {
  const auto columns = static_cast<std::size_t>(std::min(matrix.columns(), 2 * matrix.rows()));
  const std::size_t sparse = matrix.is_dense() ? 0 : kRoomPerEntry * matrix.values().size();
  return std::min(most_active(matrix) * columns, std::clamp<std::size_t>(sparse, kRoom, INT32_MAX));
}

}  // namespace

double PreciseVertex::bytes_needed(const Matrix& matrix) {
  const double active = most_active(matrix) + 1.0;
  return PreciseLu::bytes_needed(most_active(matrix), matrix.columns(), room_for(matrix)) +
         5.0 * (1.0 * matrix.rows() + matrix.columns()) +
         (3.0 * sizeof(LongFloat) + sizeof(int)) * (matrix.columns() + active);
}

PreciseVertex::PreciseVertex(const Problem& problem, Budget& budget, Arena& arena)
    : problem_(problem),
      budget_(budget),
      columns_(problem.matrix.columns()),
      lu_(most_active(problem.matrix), columns_, room_for(problem.matrix), arena),
      places_(arena.take<int>(columns_ + problem.matrix.rows())),
      sides_(arena.take<std::int8_t>(places_.size())),
      point_(arena.take<LongFloat>(columns_)),
      slopes_(arena.filled<LongFloat>(columns_)),
      edge_(arena.take<LongFloat>(columns_)),
      active_rows_(arena.take<int>(most_active(problem.matrix) + 1)),
      targets_(arena.take<LongFloat>(active_rows_.size())),
      duals_(arena.filled<LongFloat>(active_rows_.size())),
      residuals_(arena.take<LongFloat>(active_rows_.size())) {}

void PreciseVertex::start_on(const BasisView& basis, std::span<const double> x) {
  std::ranges::fill(places_, kNoPlace);
  std::ranges::fill(sides_, 0);
  const auto bound_named = [&](int v, int side) {
    return side != 0 ? bound(v, side) : std::nullopt;
  };
  for (int j = 0, basic = 0; j < columns_; ++j) {
    const auto [lower, upper] = given_sides(j);
    const std::optional<LongFloat> side = bound_named(j, basis.columns[j]);
    const double wish = !x.empty() && Sides::exists(x[j]) ? x[j] : 0.0;
    point_[j] = side ? *side : std::max(std::min(wish, upper), lower);
    if (side) sides_[j] = basis.columns[j];
    if (side || ++basic > 2 * problem_.matrix.rows()) places_[j] = 0;
  }
  active_count_ = 0;
  for (int i = 0; i < std::ssize(basis.rows) && active_count_ < most_active(problem_.matrix); ++i) {
    if (const std::optional<LongFloat> side = bound_named(columns_ + i, basis.rows[i]))
      activate(i, basis.rows[i], *side);
  }
}

void PreciseVertex::activate(int row, int side, const LongFloat& target) {
  places_[columns_ + row] = active_count_;
  sides_[columns_ + row] = static_cast<std::int8_t>(side);
  active_rows_[active_count_] = row;
  targets_[active_count_++] = target;
}

void PreciseVertex::release(int variable) {
  if (variable >= columns_) {
    const int place = places_[variable];
    active_rows_[place] = active_rows_[--active_count_];
    targets_[place] = targets_[active_count_];
    places_[columns_ + active_rows_[place]] = place;
  }
  places_[variable] = kNoPlace;
  sides_[variable] = 0;
}

// A row without a pivot is let go, and a column without one rests where it is.
PreciseLu::End PreciseVertex::refresh() {
  for (int factorised = -1; factorised != active_count_;) {
    lu_.clear(factorised = active_count_);
    for (int place = 0; place < active_count_; ++place) {
      const Matrix::Row row = problem_.matrix.row(active_rows_[place]);
      for (std::size_t k = 0; k < row.values.size(); ++k) {
        if (row.values[k] != 0.0 && is_basic(row.column(k)))
          lu_.add(place, row.column(k), row.values[k]);
      }
    }
    if (const PreciseLu::End end = lu_.factorise(budget_); end != PreciseLu::End::done) return end;
    for (int place = active_count_ - 1; place >= 0; --place) {
      if (!lu_.has_pivot_in_row(place)) release(columns_ + active_rows_[place]);
    }
  }
  for (int j = 0; j < columns_; ++j) {
    if (!is_basic(j)) continue;
    if (lu_.has_pivot_in_column(j)) {
      point_[j] = {};
      continue;
    }
    places_[j] = sides_[j] = 0;
    for (const int side : {-1, 1}) {
      if (!can_move(j, side)) point_[j] = bound(j, side).value_or(point_[j]);
    }
  }
  for (int place = 0; place < active_count_; ++place)
    residuals_[place] = targets_[place] - value_of(columns_ + active_rows_[place], point_);
  lu_.solve(residuals_, point_);
  budget_.add_work(kWorkPerEntry * static_cast<double>(problem_.matrix.values().size() +
                                                       lu_.entries() + sides_.size()));
  return PreciseLu::End::done;
}

Sides PreciseVertex::given_sides(int variable) const {
  const int row = variable - columns_;
  return row < 0 ? Sides::of_column(problem_.lower[variable], problem_.upper[variable])
                 : Sides::of_row(problem_.row_lower[row], problem_.row_upper[row]);
}

std::optional<LongFloat> PreciseVertex::bound(int variable, int side) const {
  const double given = side < 0 ? given_sides(variable).lower : given_sides(variable).upper;
  if (!Sides::exists(given)) return std::nullopt;
  return given;
}

LongFloat PreciseVertex::value_of(int variable, std::span<const LongFloat> x) const {
  if (variable < columns_) return x[variable];
  const Matrix::Row row = problem_.matrix.row(variable - columns_);
  LongFloat sum;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    if (x[row.column(k)].sign() != 0) sum.add_product(row.values[k], x[row.column(k)]);
  }
  return sum;
}

LongFloat PreciseVertex::value(int variable) const {
  return variable >= columns_ && !is_basic(variable) ? targets_[places_[variable]]
                                                     : value_of(variable, point_);
}

// Of a row; a column has none, as its bounds have no allowance.
double PreciseVertex::terms(int variable, std::span<const LongFloat> x) const {
  if (variable < columns_) return 0.0;
  const Matrix::Row row = problem_.matrix.row(variable - columns_);
  double sum = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k)
    sum += std::abs(row.values[k] * x[row.column(k)].rounded());
  return sum;
}

void PreciseVertex::take_new_sides() {
  for (int place = 0; place < active_count_; ++place) {
    const int v = columns_ + active_rows_[place];
    targets_[place] = bound(v, sides_[v]).value_or(targets_[place]);
  }
}

int PreciseVertex::walls() const {
  int count = 0;
  for (int v = 0; v < variables(); ++v) count += !is_basic(v) && sides_[v] != 0 ? 1 : 0;
  return count;
}

// Where both sides are the same, the one that counts is that to which the multiplier points.
void PreciseVertex::write_basis(Basis& basis) const {
  for (int v = 0; v < variables(); ++v) {
    std::int8_t side = is_basic(v) ? std::int8_t{0} : sides_[v];
    if (!is_basic(v) && given_sides(v).lower >= given_sides(v).upper)
      side = slope(v).sign() < 0 ? 1 : -1;
    (v < columns_ ? basis.columns[v] : basis.rows[v - columns_]) = side;
  }
}

}  // namespace smm
