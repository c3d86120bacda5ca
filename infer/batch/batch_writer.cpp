#include "infer/batch/batch_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/lp/kept_vectors.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void require_room(std::size_t count, double numbers, gpu::Workspace* workspace) {
  const double bytes = sizeof(double) * (numbers + 3.0) * static_cast<double>(count);
  const bool is_on_gpu = workspace != nullptr;
  const auto free_on_gpu = [&] { return static_cast<double>(workspace->gpu->free_bytes()); };
  if (is_on_gpu ? bytes <= free_on_gpu() : fits_in_memory(bytes)) return;
  if (is_on_gpu) workspace->release();
  const double available = is_on_gpu ? free_on_gpu() : memory_limit();
  if (bytes <= available) return;
  throw Error(fmt::format(
      "the answers to {} scenarios need {:.1f} GB, and {:.1f} GB are available{}; keep fewer "
      "vectors, or send fewer scenarios at a time",
      count, bytes / 1e9, available / 1e9, is_on_gpu ? " on the GPU" : ""));
}

Vectors make_vectors(std::size_t count, std::size_t length, gpu::Gpu* gpu) {
  if (gpu == nullptr) return {count, length};
  gpu::Memory memory = gpu->allocate(sizeof(double) * count * length);
  auto* const values = reinterpret_cast<double*>(memory.get());
  return Vectors::on_gpu(count, length, {memory, values});
}

}  // namespace

BatchWriter::BatchWriter(std::size_t count, const Problem& problem, const Keep& keep,
                         gpu::Workspace* workspace)
    : offset_(problem.offset), gpu_(workspace != nullptr ? workspace->gpu.get() : nullptr) {
  double numbers = 0.0;
  for (const KeptVector& kind : kKeptVectors)
    numbers += keep.*kind.is_kept ? kind.length(problem.matrix) : 0;
  require_room(count, numbers, workspace);
  batch.status.assign(count, Status::interrupted);
  batch.objective.assign(count, std::numeric_limits<double>::quiet_NaN());
  batch.steps.resize(count);
  if (keep.basis) batch.bases.resize(count);
  for (const KeptVector& kind : kKeptVectors) {
    if (keep.*kind.is_kept)
      batch.*kind.vectors = make_vectors(count, kind.length(problem.matrix), gpu_);
  }
}

void BatchWriter::mark_absent(Vectors& vectors, std::size_t first, std::size_t end) const {
  if (vectors.count() == 0 || first == end) return;
  if (gpu_ == nullptr) return vectors.mark_absent(first, end);
  gpu_->fill_with_nan({vectors[first].data(), (end - first) * vectors.length()});
}

void BatchWriter::write(const Answer& answer) {
  const auto& [scenario, result, activities, steps] = answer;
  const auto write_vector = [this, k = scenario](std::span<const double> values, Vectors& kept) {
    if (kept.count() == 0 || values.empty()) return mark_absent(kept, k, k + 1);
    if (gpu_ != nullptr) return gpu_->copy(kept[k].data(), values.data(), values.size_bytes());
    std::ranges::copy(values, kept[k].begin());
  };
  write_verdict(scenario, result.status, result.objective, steps);
  if (!batch.bases.empty() && result.status == Status::optimal)
    batch.bases[scenario] = result.basis;
  write_vector(result.x, batch.x);
  write_vector(result.duals, batch.duals);
  write_vector(result.reduced_costs, batch.reduced_costs);
  write_vector(activities, batch.activities);
  write_vector(result.farkas, batch.farkas);
  write_vector(result.ray, batch.ray);
}

void BatchWriter::write_unfinished(Status reason) {
  const std::size_t count = batch.status.size();
  for (std::size_t first = 0, end = 0; first < count; first = ++end) {
    for (; end < count && batch.status[end] == Status::interrupted; ++end)
      batch.status[end] = reason;
    for (const KeptVector& kind : kKeptVectors) mark_absent(batch.*kind.vectors, first, end);
  }
}

}  // namespace smm
