#include "cli/solve_monitor.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "cli/interrupt.hpp"
#include "cli/solve_report.hpp"
#include "cli/text.hpp"
#include "plot/walk_picture.hpp"

namespace smm::cli {
namespace {

// With so few rows and columns, even a Klee-Minty cube ends before anyone can press a key.
constexpr int kTinySize = 32;
constexpr std::chrono::milliseconds kProgressInterval{500};
constexpr std::size_t kTraceBlockBytes = 1 << 16;
constexpr const char* kEraseLine = "\r\033[K";

}  // namespace

SolveMonitor::SolveMonitor(const SolveArguments& arguments, const Problem& problem)
    : is_tiny_(problem.matrix.rows() <= kTinySize - problem.matrix.columns()),
      on_terminal_(isatty(STDERR_FILENO) != 0) {
  if (!arguments.plot.empty()) {
    picture_.emplace(arguments.plot);
    pictured_ = problem;
    picture_title_ = arguments.file.substr(arguments.file.rfind('/') + 1);
  }
  if (!arguments.trace.empty()) {
    trace_.emplace(arguments.trace);
    names_.column_names = problem.column_names;
  }
}

std::function<bool(const Progress&)> SolveMonitor::callback() {
  if (is_tiny_ && !trace_ && !picture_) return {};
  catch_interrupt();
  return [this](const Progress& progress) {
    if (trace_) trace(progress);
    if (picture_) log_.record(progress);
    if (on_terminal_) show_progress(progress);
    return !interrupted();
  };
}

void SolveMonitor::finish(const Result& result) {
  erase_progress();
  if (picture_) {
    picture_->append(plot::walk_picture(pictured_, log_, result, picture_title_));
    picture_->commit();
  }
  if (!trace_) return;
  trace_->append(unwritten_);
  trace_->commit();
}

void SolveMonitor::trace(const Progress& progress) {
  unwritten_ += fmt::format(
      R"({{"step": {}, "feasible": {}, "objective": {}, "active": {}, "x": {}, "steps": {}, )"
      "\"format_version\": {}}}\n",
      progress.steps.total, progress.feasible, json_number(progress.objective), progress.active,
      json_by_column(names_, progress.x), json_steps(progress.steps), kJsonFormatVersion);
  if (unwritten_.size() < kTraceBlockBytes) return;
  trace_->append(unwritten_);
  unwritten_.clear();
}

void SolveMonitor::show_progress(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (now - last_shown_ < kProgressInterval) return;
  last_shown_ = now;
  progress_shown_ = true;
  const std::string state = progress.feasible ? fmt::format("objective {:.10g}", progress.objective)
                                              : "looking for a feasible point";
  const std::string line = fmt::format("{}{:.1f} s, step {}, {} active, {}", kEraseLine,
                                       std::chrono::duration<double>(now - began_).count(),
                                       progress.steps.total, progress.active, state);
  std::fputs(line.c_str(), stderr);
}

void SolveMonitor::erase_progress() {
  if (progress_shown_) std::fputs(kEraseLine, stderr);
  progress_shown_ = false;
}

}  // namespace smm::cli
