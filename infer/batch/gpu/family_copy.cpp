#include "infer/batch/gpu/family_copy.hpp"

#include <algorithm>
#include <bit>

#include "core/support/vector_kernels.hpp"
#include "infer/batch/gpu/schedule.hpp"

namespace smm::gpu {
namespace {

// A walk has room for so many times the usual steps, and some more. The CPU takes longer ones.
constexpr double kStepsOverUsual = 3.0;
constexpr double kSpareSteps = 100.0;
// Fewer leave threads idle at the barriers, and more make a long walk hold up its batch.
constexpr int kVariablesPerThread = 8;

void add_lines(const Matrix& matrix, Lines& lines, Upload& upload) {
  std::vector<int> starts{0};
  std::vector<int> indices;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    indices.insert(indices.end(), row.columns, row.columns + row.values.size());
    starts.push_back(static_cast<int>(indices.size()));
  }
  upload.add(starts, lines.starts);
  upload.add(indices, lines.indices);
  upload.add(matrix.values(), lines.values);
}

// Returns the places that it needs.
int add_solve(const Substitution& substitution, int walls, Solve& solve, Upload& upload) {
  const ScheduledSolve scheduled(substitution, walls);
  const auto add = [&](const ScheduledSolve::Sums& from, Schedule& to) {
    upload.add(from.sums, to.sums);
    upload.add(from.targets, to.targets);
    upload.add(from.starts, to.starts);
    to.levels = static_cast<int>(from.starts.size()) - 1;
  };
  add(scheduled.forward, solve.forward);
  add(scheduled.transposed, solve.transposed);
  return scheduled.places;
}

int add_centre(const Centre& centre, CentreView& view, Upload& upload) {
  const CentralBasis& basis = centre.basis;
  const std::span<const double> entries = centre.lines.rows.values();
  view.rows = basis.rows;
  view.columns = basis.columns;
  view.first_row = basis.first_row();
  view.largest_entry = vector_kernels().bound_magnitudes(entries.data(), entries.size());
  add_lines(centre.lines.rows, view.by_rows, upload);
  add_lines(centre.lines.columns, view.by_columns, upload);
  upload.add(basis.scales, view.scales);
  upload.add(basis.inverse_scales, view.inverse_scales);
  upload.add(std::vector<std::int8_t>(basis.rests.begin(), basis.rests.end()), view.rests);
  return add_solve(basis.solve, basis.walls(), view.solve, upload);
}

void add_axis(const Core::Axis& axis, AxisView& view, Upload& upload) {
  view.count = static_cast<int>(axis.walls.size());
  view.size = warps_for(view.count) * kWarp;
  upload.add(axis.walls, view.central_walls);
  upload.add(axis.weights, view.central_weights);
  upload.add(axis.lines.starts, view.central_lines.starts);
  upload.add(axis.lines.places, view.central_lines.indices);
  upload.add(axis.lines.values, view.central_lines.values);
}

template <typename... T>
void place(std::size_t& bytes, std::size_t count, Place<T>&... places) {
  ((places.offset = std::exchange(bytes, bytes + aligned(count * sizeof(T)))), ...);
}

}  // namespace

void FamilyCopy::update(Gpu& gpu, std::shared_ptr<const Centre> centre,
                        std::shared_ptr<const Core> core) {
  if (centre != centre_) {
    Upload upload;
    centre_places_ = add_centre(*centre, job_.centre, upload);
    upload.send(gpu, of_centre_);
    centre_ = std::move(centre);
  }
  if (core != core_) {
    Upload upload;
    add_axis(core->rows(), job_.rows, upload);
    add_axis(core->columns(), job_.columns, upload);
    core_places_ = add_solve(core->row_sums(), centre_->basis.walls(), job_.row_sums, upload);
    upload.send(gpu, of_core_);
    core_ = std::move(core);
  }
}

Job FamilyCopy::lay_out(double usual_steps) const {
  Job job = job_;
  const unsigned threads =
      std::bit_floor(1U * (job.rows.size + job.columns.size) / kVariablesPerThread);
  job.threads = std::clamp<int>(threads, 2 * kWarp, kMostThreads / 2);
  const std::size_t words =
      warps_for(static_cast<int>(kStepsOverUsual * usual_steps + kSpareSteps));
  const std::size_t exchanges = words * kWarp;
  job.most_exchanges = static_cast<int>(exchanges);

  std::size_t& own = job.block_bytes;
  std::size_t& shared = job.shared_bytes;
  const EntryLayout entries{job.centre.rows, job.centre.columns};
  for (int k = 0; k < kVectorCount; ++k) place(own, entries.length(k), job.input_rooms[k]);
  place(own, entries.columns, job.x);
  place(own, entries.rows, job.duals);
  place(own, std::max(centre_places_, core_places_), job.values, job.costs);
  place(own, job.columns.size, job.core_costs);
  place(own, exchanges, job.inverse_pivots);
  place(shared, exchanges, job.factors);
  place(shared, words, job.active);
  for (AxisView* axis : {&job.rows, &job.columns}) {
    place(own, axis->size, axis->variables);
    place(own, exchanges, axis->pivots);
    place(own, words * warps_for(axis->size), axis->masks);
    place(shared, axis->size, axis->line, axis->scores);
  }
  for (AxisView* axis : {&job.rows, &job.columns}) place(own, exchanges * axis->size, axis->lines);
  return job;
}

}  // namespace smm::gpu
