#include <fmt/core.h>

#include <cmath>

#include "smm/learn.hpp"

namespace smm {

std::optional<std::int64_t> LearningReport::pays_after() const {
  const double saved = without_model.seconds - with_model.seconds;
  if (!(saved > 0.0)) return std::nullopt;
  return static_cast<std::int64_t>(std::ceil(seconds / saved));
}

std::string to_string(const LearningReport& report) {
  std::string text =
      fmt::format("Learning from {} scenarios took {:.1f} s.", report.scenarios, report.seconds);
  if (report.infeasible + report.unbounded > 0)
    text += fmt::format(" It left out {} infeasible and {} unbounded ones.", report.infeasible,
                        report.unbounded);
  if (report.without_model.seconds == 0.0)
    return text + "\nThat was too short to solve them, so the model holds nothing.\n";
  text += fmt::format("\n{:<28}{:>12}{:>12}{:>12}\n",
                      fmt::format("{} held-out scenarios", report.held_out), "mean us", "p99 us",
                      "mean steps");
  for (const auto& [name, timing] : {std::pair("without the model", report.without_model),
                                     std::pair("its untrained parts", report.untrained),
                                     std::pair("the model", report.with_model)}) {
    text += fmt::format("  {:<26}{:>12.1f}{:>12.1f}{:>12.1f}\n", name, 1e6 * timing.seconds,
                        1e6 * timing.p99_seconds, timing.steps);
  }
  if (report.kept == "nothing")
    return text +
           "Nothing was clearly quicker than the previous basis, so the model holds nothing.\n";
  text += fmt::format("The model holds a core of {} x {}", report.core_rows, report.core_columns);
  if (report.kept == "network") text += fmt::format(", a network and {} looks", report.looks);
  if (report.kept == "untrained looks")
    text += fmt::format(" and {} untrained looks", report.looks);
  const std::optional<std::int64_t> solves = report.pays_after();
  if (!solves) return text + ". It has saved no time on these scenarios.\n";
  return text + fmt::format(". It is {:.1f} times as quick, and has paid after {} solves.\n",
                            report.without_model.seconds / report.with_model.seconds, *solves);
}

}  // namespace smm
