#include "cli/lab/answer_pieces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <system_error>

#include "core/io/atomic_file.hpp"
#include "datasets/answers.hpp"
#include "datasets/shards.hpp"

namespace smm::cli {
namespace {

namespace fs = std::filesystem;

// There are about so many pieces, for the ranks to share and so that a kill loses little. But
// each must be long enough to pay for its start, and short enough to fit in memory.
constexpr std::size_t kUsualPieces = 64;
constexpr std::size_t kShortestPiece = 256;
constexpr std::size_t kShortestOnGpu = 16384;
constexpr std::size_t kMostNumbers = std::size_t{1} << 23;

std::ptrdiff_t unfinished_in(const Batch& batch) {
  return std::ranges::count(batch.status, Status::time_limit);
}

bool is_of_run(const fs::path& file, const std::string& run) {
  return file.filename().string().starts_with(run);
}

}  // namespace

Pieces::Pieces(const Scenarios& all, Device device)
    : scenarios(all.count),
      size(std::min(std::max(all.count / kUsualPieces,
                             device == Device::cpu ? kShortestPiece : kShortestOnGpu),
                    1 + kMostNumbers / all.layout().size())) {}

PieceFiles::PieceFiles(std::string out, const Fingerprint& run, const Matrix& matrix, Pieces pieces,
                       const Keep& keep)
    : out_(std::move(out)),
      folder_(written_path(out_) + ".pieces"),
      run_(run.text()),
      matrix_(matrix),
      pieces_(pieces),
      keep_(keep) {}

std::string PieceFiles::path_of(std::size_t piece, bool is_finished) const {
  return fmt::format("{}/{}-{:05}{}.h5", folder_, run_, piece, is_finished ? "" : "-unfinished");
}

bool PieceFiles::is_finished(std::size_t piece) const {
  std::error_code absent;
  return fs::exists(path_of(piece, true), absent);
}

bool PieceFiles::has_other_runs() const {
  return !std::ranges::all_of(entries_of(folder_),
                              [&](const fs::path& file) { return is_of_run(file, run_); });
}

void PieceFiles::save(std::size_t piece, const Batch& batch,
                      std::span<const std::uint64_t> binding) const {
  std::error_code error;
  fs::create_directory(folder_, error);
  if (error) fail_to_write(folder_, error.message());
  const std::string path = path_of(piece, unfinished_in(batch) == 0);
  // An earlier run may have come further before its time limit.
  if (fs::exists(path, error) &&
      unfinished_in(read_answers(path, {.x = false, .duals = false}).batch) <= unfinished_in(batch))
    return;
  AnswerWriter writer(path, batch.status.size(), matrix_, keep_);
  writer.write(0, batch);
  writer.commit(binding);
}

void PieceFiles::join(const StopRequest& should_stop) const {
  AnswerWriter writer(out_, pieces_.scenarios, matrix_, keep_);
  std::vector<std::uint64_t> binding(matrix_.rows());
  std::error_code ignored;
  bool is_whole = true;
  for (std::size_t piece = 0; piece < pieces_.count(); ++piece) {
    if (should_stop()) throw Stopped();
    const bool is_whole_piece = is_finished(piece);
    is_whole = is_whole && is_whole_piece;
    const std::string path = path_of(piece, is_whole_piece);
    if (!fs::exists(path, ignored)) continue;
    const StoredAnswers answers = read_answers(path, keep_);
    writer.write(pieces_.first(piece), answers.batch);
    std::ranges::transform(binding, answers.binding, binding.begin(), std::plus());
  }
  writer.commit(binding);
  if (!is_whole) return;
  for (const fs::path& file : entries_of(folder_)) {
    if (is_of_run(file, run_)) fs::remove(file, ignored);
  }
  fs::remove(folder_, ignored);
}

}  // namespace smm::cli
