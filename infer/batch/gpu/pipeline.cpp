#include "infer/batch/gpu/pipeline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/lp/kept_vectors.hpp"
#include "smm/error.hpp"

namespace smm::gpu {
namespace {

// Of the memory that is free: the share for the blocks, and for each of the two pieces.
constexpr double kBlocksShare = 0.4;
constexpr double kPieceShare = 0.1;
// The GPU idles at the end of each piece, so one has at least so many scenarios for each block.
constexpr std::size_t kScenariosPerBlock = 4;

bool is_sent(const TablePart& part) { return part.is_given() && !part.table.is_on_gpu; }

// Threads write the entries in any order, so of an index that is repeated only the last stays.
std::vector<int> without_repeats(const TablePart& part) {
  std::vector<int> indices(part.indices.begin(), part.indices.end());
  std::vector<std::size_t> last_list(part.own.size(), indices.size());
  for (std::size_t k = indices.size(); k-- > 0;) {
    const std::size_t list = k / part.table.columns;
    if (std::exchange(last_list[indices[k]], list) == list) indices[k] = -1;
  }
  return indices;
}

std::vector<ChangedWall> changes_to(std::span<const NonbasicWall> nonbasic,
                                    const OffloadRound& round) {
  const Core& core = *round.core;
  std::vector<ChangedWall> changes;
  std::vector<char> stays(core.rows().padded_size() + core.columns().padded_size());
  for (const auto [wall, side] : nonbasic) {
    stays[core.number_of(wall)] = 1;
    if (side != round.centre->basis.rests[wall])
      changes.push_back({wall, static_cast<std::int8_t>(side)});
  }
  for (const int wall : core.columns().walls) {
    if (stays[core.number_of(wall)] == 0) changes.push_back({wall, 0});
  }
  return changes;
}

}  // namespace

Pipeline::Pipeline(Workspace& workspace, const TableParts& parts, BatchWriter& writer, Sense sense,
                   double tolerance)
    : workspace_(workspace),
      gpu_(*workspace.gpu),
      parts_(parts),
      writer_(writer),
      sense_(sense == Sense::minimize ? 1.0 : -1.0),
      tolerance_(tolerance) {
  Upload upload;
  for (int k = 0; k < kVectorCount; ++k) {
    const TablePart& part = parts[k];
    Input& input = inputs_[k];
    input.length = static_cast<int>(part.own.size());
    input.index_stride = part.has_own_indices() ? static_cast<int>(part.table.columns) : 0;
    if (!part.is_given() || !part.indices.empty()) upload.add(part.own, input.own);
    if (part.is_given() && !part.indices.empty()) upload.add(without_repeats(part), input.indices);
    shape_.sent += is_sent(part) ? part.table.columns : 0;
  }
  upload.send(gpu_, workspace.call);
  for (int k = 0; k < kOutputCount; ++k) {
    const Vectors& kept = writer.batch.*kKeptVectors[k].vectors;
    shape_.received += kept.is_on_gpu() ? 0 : kept.length();
  }
}

// Gives the job its blocks, and returns the size of a piece.
std::size_t Pipeline::reserve_within(double bytes, Job& job, std::size_t count) {
  const auto most_blocks = static_cast<std::size_t>(kBlocksShare * bytes) / job.block_bytes;
  const auto longest = static_cast<std::size_t>(kPieceShare * bytes) / shape_.bytes();
  if (most_blocks == 0 || longest == 0) return 0;
  const bool copies = shape_.sent + shape_.received > 0;
  const std::size_t wanted = copies ? count / (kScenariosPerBlock * job.blocks) : 1;
  const std::size_t pieces = std::max(wanted, (count + longest - 1) / longest);
  const std::size_t size = (count + pieces - 1) / pieces;
  job.blocks = static_cast<int>(std::min<std::size_t>({1U * job.blocks, size, most_blocks}));
  job.memory = workspace_.blocks.reserve(gpu_, job.blocks * job.block_bytes);
  workspace_.pieces[0].reserve(gpu_, shape_.bytes_of(size));
  workspace_.pieces[1].reserve(gpu_, shape_.bytes_of(std::min(size, count - size)));
  return size;
}

// Another process may take the memory that was free a moment ago.
std::size_t Pipeline::reserve(Job& job, std::size_t count) {
  for (auto bytes = static_cast<double>(workspace_.usable_bytes());; bytes /= 2.0) {
    try {
      if (const std::size_t size = reserve_within(bytes, job, count); size > 0) return size;
      break;
    } catch (const OutOfMemory&) {
      workspace_.release();
    }
  }
  const double needed = std::max(static_cast<double>(job.block_bytes) / kBlocksShare,
                                 static_cast<double>(shape_.bytes()) / kPieceShare);
  throw Error(fmt::format(
      "the GPU is out of memory: these scenarios need {:.1f} MB or more, and {:.1f} MB are free",
      needed / 1e6, static_cast<double>(workspace_.usable_bytes()) / 1e6));
}

Job Pipeline::job_of(Job job, const Piece& piece) const {
  const auto [first, count] = piece.scenarios;
  job.count = static_cast<int>(count);
  job.sense = sense_;
  job.allowance = proof::Allowance::of(tolerance_);
  job.outcomes = piece.outcomes;
  job.bases = piece.bases;
  job.control = piece.control;
  const double* sent = piece.inputs;
  for (int k = 0; k < kVectorCount; ++k) {
    Input& input = job.inputs[k] = inputs_[k];
    Table table = parts_[k].table;
    if (is_sent(parts_[k])) {
      table = {std::exchange(sent, sent + table.columns), count, table.columns,
               static_cast<std::ptrdiff_t>(shape_.sent)};
    }
    if (parts_[k].is_given()) input.given = numbers_of(table, table.is_on_gpu ? first : 0);
    if (input.indices != nullptr) input.indices += first * input.index_stride;
  }
  double* received = piece.outputs;
  for (int k = 0; k < kOutputCount; ++k) {
    Vectors& kept = writer_.batch.*kKeptVectors[k].vectors;
    if (kept.count() == 0) continue;
    job.outputs[k] = kept.is_on_gpu() ? Output{kept[first].data(), kept.length()}
                                      : Output{std::exchange(received, received + kept.length()),
                                               shape_.received};
  }
  return job;
}

// The part counts from the start of the piece, which is to begin with that scenario.
void Pipeline::send(const Piece& piece, std::size_t first, Range part) {
  workspace_.pinned.lend(gpu_, part.count * shape_.sent, [&](double* const pinned) {
    std::vector<double> room;
    double* next = pinned;
    for (std::size_t k = part.first; k < part.first + part.count; ++k) {
      for (const TablePart& table : parts_) {
        if (is_sent(table)) next = std::ranges::copy(table.row(first + k, room), next).out;
      }
    }
    gpu_.copy(piece.inputs + part.first * shape_.sent, pinned, sizeof(double) * (next - pinned));
  });
}

void Pipeline::receive(const Piece& piece, Range part) {
  const std::size_t numbers = part.count * shape_.received;
  workspace_.pinned.lend(gpu_, numbers, [&](double* next) {
    gpu_.copy(next, piece.outputs + part.first * shape_.received, sizeof(double) * numbers);
    for (std::size_t k = part.first; k < part.first + part.count; ++k) {
      for (const KeptVector& kind : std::span(kKeptVectors).first(kOutputCount)) {
        Vectors& kept = writer_.batch.*kind.vectors;
        std::copy_n(next, kept.length(), kept[piece.scenarios.first + k].begin());
        next += kept.length();
      }
    }
  });
}

// Empties the piece, and fills it with the next scenarios. Each task copies both ways, so that the
// bus is busy in both.
void Pipeline::transfer(const Piece& piece, Range next, BatchCall& call) {
  const std::size_t share = 1 + PinnedPool::kNumbers / (1 + std::max(shape_.sent, shape_.received));
  const std::size_t to_receive = shape_.received > 0 ? piece.scenarios.count : 0;
  const std::size_t to_send = shape_.sent > 0 ? next.count : 0;
  const std::size_t tasks = (std::max(to_receive, to_send) + share - 1) / share;
  call.runner.run(tasks, [&](std::size_t task, int thread) {
    Stopwatch stopwatch;
    const std::size_t first = task * share;
    if (first < to_receive) receive(piece, {first, std::min(share, to_receive - first)});
    if (first < to_send) send(piece, next.first, {first, std::min(share, to_send - first)});
    stopwatch.add_to(call.seconds[thread].copying);
  });
}

// The CPU begins on a refused basis, and so finds the walls that this one has missed.
void Pipeline::take_outcomes(const Piece& piece, const OffloadRound& round, OffloadOutcome& outcome,
                             TaskRunner& runner) {
  const auto [first, count] = piece.scenarios;
  // A stop may have come before the vectors.
  if (count == 0 || (shape_.received > 0 && runner.is_stopped())) return;
  std::vector<Outcome> outcomes(count);
  gpu_.copy(outcomes.data(), piece.outcomes, sizeof(Outcome) * count);
  std::vector<NonbasicWall> basis(shape_.core_columns);
  const std::size_t before = outcome.solved;
  for (std::size_t k = 0; k < count; ++k) {
    const auto [objective, steps, ending] = outcomes[k];
    outcome.steps += steps;
    if (ending == Ending::proven) {
      writer_.write_verdict(first + k, Status::optimal, objective, steps);
      ++outcome.solved;
      continue;
    }
    outcome.left.push_back({.scenario = first + k, .misses = 1, .steps = steps});
    if (ending != Ending::refused || !runner.goes_on()) continue;
    gpu_.copy(basis.data(), piece.bases + k * basis.size(), sizeof(NonbasicWall) * basis.size());
    outcome.left.back().start = changes_to(basis, round);
  }
  runner.note_finished(outcome.solved - before);
}

std::optional<OffloadOutcome> Pipeline::solve(const OffloadRound& round, BatchCall& call) {
  Stopwatch stopwatch;
  BatchReport::Seconds& seconds = call.seconds.front();
  workspace_.family.update(gpu_, round.centre, round.core);
  Job job = workspace_.family.lay_out(round.usual_steps);
  job.blocks = job.block_bytes <= kMostBlockBytes ? gpu_.most_blocks(job) : 0;
  if (job.blocks == 0) return std::nullopt;
  shape_.core_columns = job.columns.count;
  const std::size_t size = reserve(job, round.count);
  Pieces pieces{{Piece(gpu_, workspace_.pieces[0], shape_, size),
                 Piece(gpu_, workspace_.pieces[1], shape_, std::min(size, round.count - size))}};
  const std::size_t end = round.first + round.count;
  for (Vectors* never_given : {&writer_.batch.farkas, &writer_.batch.ray})
    writer_.mark_absent(*never_given, round.first, end);
  stopwatch.add_to(seconds.building);

  OffloadOutcome outcome{.count = round.count};
  for (std::size_t k = 0; k < (round.count + size - 1) / size + 2; ++k) {
    Piece& piece = pieces.both[k % 2];
    stopwatch = {};
    piece.wait(call.runner);
    stopwatch.add_to(seconds.waiting);
    const std::size_t first = std::min(round.first + k * size, end);
    const Range next{first, std::min(size, end - first)};
    transfer(piece, next, call);
    take_outcomes(piece, round, outcome, call.runner);
    piece.scenarios = call.runner.is_stopped() ? Range{} : next;
    if (piece.scenarios.count > 0) piece.launch(job_of(job, piece));
  }
  return outcome;
}

}  // namespace smm::gpu
