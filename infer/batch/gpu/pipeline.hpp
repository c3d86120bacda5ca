#pragma once

#include "infer/batch/batch_call.hpp"
#include "infer/batch/batch_writer.hpp"
#include "infer/batch/gpu/piece.hpp"
#include "infer/batch/gpu/workspace.hpp"
#include "infer/batch/table_part.hpp"

namespace smm::gpu {

/// Takes the scenarios of one call to the GPU and their answers back, piece by piece. The copies of
/// one piece overlap with the kernel of another. What is on the GPU already stays there.
class Pipeline {
 public:
  /// The first three must outlive it.
  Pipeline(Workspace& workspace, const TableParts& parts, BatchWriter& writer, Sense sense,
           double tolerance);

  /// An Offload. Throws Error if the GPU has no room for even one scenario.
  std::optional<OffloadOutcome> solve(const OffloadRound& round, BatchCall& call);

 private:
  std::size_t reserve_within(double bytes, Job& job, std::size_t count);
  std::size_t reserve(Job& job, std::size_t count);
  Job job_of(Job job, const Piece& piece) const;
  void transfer(const Piece& piece, Range next, BatchCall& call);
  void send(const Piece& piece, std::size_t first, Range part);
  void receive(const Piece& piece, Range part);
  void take_outcomes(const Piece& piece, const OffloadRound& round, OffloadOutcome& outcome,
                     TaskRunner& runner);

  Workspace& workspace_;
  Gpu& gpu_;
  const TableParts& parts_;
  BatchWriter& writer_;
  double sense_;
  double tolerance_;
  std::array<Input, kVectorCount> inputs_;
  PieceShape shape_;
};

}  // namespace smm::gpu
