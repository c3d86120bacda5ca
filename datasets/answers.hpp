// The format smm-answers: what `smm solve` has found for a file of scenarios.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "smm/batch.hpp"

namespace smm {

bool is_answers_file(const std::string& path);

/// Writes the answers piece by piece. The file takes its name only at the commit. Every function
/// throws Error.
class AnswerWriter {
 public:
  /// A scenario that is never written has the status `time_limit`.
  AnswerWriter(const std::string& path, std::size_t count, const Matrix& matrix, const Keep& keep);
  ~AnswerWriter();

  /// Those of the scenarios from `first` on. The batch must hold the vectors that are kept.
  void write(std::size_t first, const Batch& batch);
  /// With the number of scenarios in which each row binds.
  void commit(std::span<const std::uint64_t> binding);

 private:
  struct File;

  std::unique_ptr<File> file_;
};

struct StoredAnswers {
  Batch batch;
  std::vector<std::uint64_t> binding;
};

/// With those of its vectors that `keep` names. Throws Error.
StoredAnswers read_answers(const std::string& path, const Keep& keep);

}  // namespace smm
