#pragma once

#include "infer/batch/batch_call.hpp"
#include "infer/batch/gpu/workspace.hpp"

namespace smm {

/// Fills a Batch. Threads may write different scenarios at a time.
class BatchWriter {
 public:
  /// Given a workspace, the vectors are on its GPU. Throws Error if they do not fit. Until a
  /// scenario is finished, its status is `interrupted`.
  BatchWriter(std::size_t count, const Problem& problem, const Keep& keep,
              gpu::Workspace* workspace);

  void write(const Answer& answer);
  /// The objective lacks the constant.
  void write_verdict(std::size_t scenario, Status status, double objective, std::int64_t steps) {
    batch.status[scenario] = status;
    batch.objective[scenario] = objective + offset_ + 0.0;  // Not -0.
    batch.steps[scenario] = steps;
  }
  void write_unfinished(Status reason);
  /// Nothing happens if they are not kept.
  void mark_absent(Vectors& vectors, std::size_t first, std::size_t end) const;

  Batch batch;

 private:
  double offset_;
  gpu::Gpu* gpu_;
};

}  // namespace smm
