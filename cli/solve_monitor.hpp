#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>

#include "cli/arguments.hpp"
#include "cli/plot/walk_log.hpp"
#include "core/io/atomic_file.hpp"
#include "core/support/progress_line.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// Watches one solve: writes its files, shows progress on a terminal, stops at Ctrl-C.
class SolveMonitor {
 public:
  /// Opens the output files, so that a bad path fails before the work. Throws Error.
  SolveMonitor(const SolveArguments& arguments, const Problem& problem);

  /// Sets the callbacks that it needs. They refer to this object.
  void watch(Options& options);
  /// Where there is only one, it tells more of the progress.
  void follow(const Solver& solver) { solver_ = &solver; }

  /// Gives the output files their names.
  void finish(const Problem& names, const Result& result);

  /// Throws what kept a file from being written. That must not cost the answer, so it waits here.
  void throw_any_failure() const;

 private:
  void write_to(std::optional<AtomicFile>& file, const std::function<void()>& write);
  void trace(const Progress& progress);
  void show_progress(const Steps& steps);

  Problem names_;  // The solver takes the problem itself.
  std::optional<AtomicFile> basis_;
  std::optional<AtomicFile> trace_;
  std::string unwritten_;
  std::optional<AtomicFile> picture_;
  std::string picture_title_;
  Problem pictured_;
  Model model_;
  plot::WalkLog log_;
  std::exception_ptr failure_;
  const Solver* solver_ = nullptr;
  bool is_tiny_;
  ProgressLine progress_line_{false};
};

}  // namespace smm::cli
