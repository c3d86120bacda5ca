#include "learn.hpp"

#include <pybind11/stl.h>

#include "smm/learn.hpp"
#include "tables.hpp"
#include "unlocked.hpp"

namespace smm::python {
namespace {

using namespace pybind11::literals;

py::dict as_dict(const Timing& timing) {
  return py::dict("seconds"_a = timing.seconds, "steps"_a = timing.steps,
                  "p99_seconds"_a = timing.p99_seconds);
}

py::dict as_dict(const LearningReport& report) {
  return py::dict("seconds"_a = report.seconds, "kept"_a = report.kept, "looks"_a = report.looks,
                  "core_rows"_a = report.core_rows, "core_columns"_a = report.core_columns,
                  "scenarios"_a = report.scenarios, "held_out"_a = report.held_out,
                  "infeasible"_a = report.infeasible, "unbounded"_a = report.unbounded,
                  "examples"_a = report.examples, "without_model"_a = as_dict(report.without_model),
                  "untrained"_a = as_dict(report.untrained),
                  "with_model"_a = as_dict(report.with_model),
                  "pays_after"_a = report.pays_after());
}

py::tuple learn_family(const Problem& problem, const py::tuple& arrays, std::uint64_t seed,
                       double seconds, double spent_seconds, double call_seconds,
                       std::optional<int> threads, const py::object& show) {
  const Tables tables(
      {arrays[0], arrays[1], arrays[2], arrays[3], arrays[4], arrays[5], arrays[6]});
  Unlocked unlocked;
  const auto on_progress = [&](std::string_view stage, double done) {
    if (!unlocked.is_due()) return;
    // Python's own exception takes its place.
    if (!unlocked.check_signals() || !unlocked.call([&] { return show(stage, done), true; }))
      throw Error("interrupted");
  };
  Learned learned;
  unlocked.run([&] {
    learned = learn(problem, tables.get(), {seed, seconds, threads, on_progress, spent_seconds});
  });
  LearningReport& report = learned.report;
  for (Timing* timing : {&report.without_model, &report.untrained, &report.with_model}) {
    if (timing->seconds == 0.0) continue;
    timing->seconds += call_seconds;
    timing->p99_seconds += call_seconds;
  }
  return py::make_tuple(learned.model, as_dict(report), to_string(report));
}

}  // namespace

void bind_learn(py::module_& module) { module.def("learn", learn_family); }

}  // namespace smm::python
