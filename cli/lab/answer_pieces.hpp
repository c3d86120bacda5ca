#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/support/fingerprint.hpp"
#include "core/support/stop.hpp"
#include "datasets/scenarios.hpp"

namespace smm::cli {

/// How a file of scenarios is cut into pieces that fit in memory. It depends on nothing else.
struct Pieces {
  Pieces(const Scenarios& all, Device device);

  std::size_t count() const { return (scenarios + size - 1) / size; }
  std::size_t first(std::size_t piece) const { return piece * size; }
  std::size_t size_of(std::size_t piece) const { return std::min(size, scenarios - first(piece)); }

  std::size_t scenarios;
  std::size_t size;
};

/// The answers to the pieces, each a file in a folder beside the whole answers. Their names begin
/// with the fingerprint of their run, so a run finds its own and harms no other's. Every function
/// throws Error.
class PieceFiles {
 public:
  PieceFiles(std::string out, const Fingerprint& run, const Matrix& matrix, Pieces pieces,
             const Keep& keep);

  bool is_finished(std::size_t piece) const;
  bool has_other_runs() const;
  const std::string& folder() const { return folder_; }

  void save(std::size_t piece, const Batch& batch, std::span<const std::uint64_t> binding) const;
  /// Writes the whole answers, and then removes the pieces if all are finished. Throws Stopped.
  void join(const StopRequest& should_stop) const;

 private:
  std::string path_of(std::size_t piece, bool is_finished) const;

  std::string out_;
  std::string folder_;
  std::string run_;
  const Matrix& matrix_;
  Pieces pieces_;
  Keep keep_;
};

}  // namespace smm::cli
