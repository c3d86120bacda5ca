#pragma once

#include "cli/interrupt.hpp"
#include "core/support/progress_line.hpp"
#include "core/support/stop.hpp"

namespace smm::cli {

/// For LearnOptions::on_progress. It throws Stopped after an interrupt.
inline auto shown_on(ProgressLine& progress) {
  return [&progress](std::string_view stage, double done) {
    if (interrupted()) throw Stopped();
    progress.show(stage, done);
  };
}

}  // namespace smm::cli
