#include "cli/solve_monitor.hpp"

#include <fmt/core.h>

#include "cli/interrupt.hpp"
#include "cli/plot/walk_picture.hpp"
#include "cli/solve_report.hpp"
#include "core/io/formats/basis_file.hpp"

namespace smm::cli {
namespace {

// With so few rows and columns, even a Klee-Minty cube ends before anyone can press a key.
constexpr int kTinySize = 32;
constexpr std::size_t kTraceBlockBytes = 1 << 16;

}  // namespace

SolveMonitor::SolveMonitor(const SolveArguments& arguments, const Problem& problem)
    : is_tiny_(problem.matrix.rows() <= kTinySize - problem.matrix.columns()) {
  if (!arguments.plot.empty()) {
    picture_.emplace(arguments.plot);
    pictured_ = problem;
    picture_title_ = arguments.file.substr(arguments.file.rfind('/') + 1);
  }
  if (!arguments.trace.empty()) {
    trace_.emplace(arguments.trace);
    names_.column_names = problem.column_names;
  }
  if (!arguments.write_basis.empty()) basis_.emplace(arguments.write_basis);
}

void SolveMonitor::watch(Options& options) {
  model_ = options.model;
  if (trace_ || picture_) {
    options.on_step = [this](const Progress& progress) {
      if (trace_) trace(progress);
      if (picture_) log_.record(progress);
      return true;
    };
  } else if (is_tiny_) {
    return;
  }
  catch_interrupt();
  options.on_poll = [this, has_log = options.log](const Steps& steps) {
    if (!has_log && progress_line_.is_due_on_terminal()) show_progress(steps);
    return !interrupted();
  };
}

void SolveMonitor::finish(const Problem& names, const Result& result) {
  progress_line_.erase();
  write_to(basis_, [&] {
    basis_->append(format_basis(result.basis, names));
    basis_->commit();
  });
  write_to(picture_, [&] {
    picture_->append(plot::walk_picture(pictured_, log_, result, picture_title_,
                                        plot::retrace_looks(pictured_, model_, result)));
    picture_->commit();
  });
  write_to(trace_, [&] {
    trace_->append(unwritten_);
    trace_->commit();
  });
}

void SolveMonitor::throw_any_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

// Does nothing without the file, and gives the file up at its first failure.
void SolveMonitor::write_to(std::optional<AtomicFile>& file, const std::function<void()>& write) {
  try {
    if (file) write();
  } catch (const std::exception&) {
    if (!failure_) failure_ = std::current_exception();
    file.reset();
  }
}

void SolveMonitor::trace(const Progress& progress) {
  unwritten_ += trace_line(names_, progress);
  if (unwritten_.size() < kTraceBlockBytes) return;
  write_to(trace_, [&] { trace_->append(unwritten_); });
  unwritten_.clear();
}

void SolveMonitor::show_progress(const Steps& steps) {
  progress_line_.replace(solver_ != nullptr ? solver_->progress()
                                            : fmt::format("{:.0f} s, {} steps",
                                                          progress_line_.seconds(), steps.total));
}

}  // namespace smm::cli
