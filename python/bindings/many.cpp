#include "many.hpp"

#include <fmt/core.h>
#include <pybind11/gil_safe_call_once.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "core/lp/kept_vectors.hpp"
#include "gpu_arrays.hpp"
#include "infer/batch/device_name.hpp"
#include "smm/error.hpp"

namespace smm::python {
namespace {

Keep to_keep(py::handle names) {
  std::vector<std::string> listed;
  if (py::isinstance<py::str>(names)) {
    listed.push_back(names.cast<std::string>());
  } else if (!names.is_none()) {
    for (const py::handle name : names) listed.push_back(py::str(name));
  }
  const bool has_basis = std::erase(listed, "basis") > 0;
  Keep keep = keep_named(listed, "keep");
  keep.basis = has_basis;
  return keep;
}

// What smm/_batch.py has for this file.
struct Helpers {
  py::object batch;
  py::object reporter;
  py::object statuses;
};

const Helpers& helpers() {
  static py::gil_safe_call_once_and_store<Helpers> found;
  const auto look_up = [] {
    const py::module_ module = py::module_::import("smm._batch");
    return Helpers{module.attr("Batch"), module.attr("Reporter"), module.attr("STATUSES")};
  };
  return found.call_once_and_store_result(look_up).get_stored();
}

// Each array owns its memory, so that one can outlive the others.
py::object as_array(Vectors& vectors, py::handle given_on_gpu) {
  if (vectors.is_on_gpu()) {
    const py::cpp_function capsule(
        [shared = std::make_shared<Vectors>(std::move(vectors))] { return to_dlpack(shared); });
    return py::module_::import("smm._gpu_array").attr("array_like")(given_on_gpu, capsule);
  }
  auto owned = std::make_unique<Vectors>(std::move(vectors));
  const py::capsule owner(owned.get(), [](void* held) { delete static_cast<Vectors*>(held); });
  Vectors& held = *owned.release();
  return py::array_t<double>({held.count(), held.length()}, held.values().data(), owner);
}

py::object as_batch(Batch& batch, const Keep& keep, py::handle given_on_gpu) {
  const py::ssize_t count = std::ssize(batch.status);
  const auto texts = py::reinterpret_borrow<py::array>(helpers().statuses);
  py::array status(texts.dtype(), std::vector{count});
  for (py::ssize_t k = 0; k < count; ++k) {
    std::memcpy(status.mutable_data(k), texts.data(static_cast<int>(batch.status[k])),
                texts.itemsize());
  }
  py::tuple fields(std::size(kKeptVectors) + (keep.basis ? 5 : 4));
  std::size_t field = 0;
  fields[field++] = status;
  fields[field++] = py::array_t<double>(count, batch.objective.data());
  fields[field++] = py::array_t<std::int64_t>(count, batch.steps.data());
  for (const KeptVector& kind : kKeptVectors)
    fields[field++] = keep.*kind.is_kept ? as_array(batch.*kind.vectors, given_on_gpu) : py::none();
  // Few callers read them, and a Python number each would cost a small call a twentieth.
  const auto& [rows, columns, on_core, on_gpu, misses, seconds] = batch.report;
  const auto figures = [](auto... all) { return std::array{static_cast<double>(all)...}; }(
                           rows, columns, on_core, on_gpu, misses, seconds.validating,
                           seconds.looping, seconds.building, seconds.reducing, seconds.stepping,
                           seconds.lifting, seconds.checking, seconds.writing, seconds.copying,
                           seconds.waiting);
  fields[field++] = py::bytes(reinterpret_cast<const char*>(figures.data()), sizeof(figures));
  if (keep.basis) fields[field] = py::cast(std::move(batch.bases));
  PyObject* const made = PyObject_CallObject(helpers().batch.ptr(), fields.ptr());
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

}  // namespace

py::object solve_many(Solver& solver, const ManyArguments& arguments, Unlocked& unlocked) {
  if (!arguments.progress.is_none() && !py::isinstance<py::bool_>(arguments.progress) &&
      PyCallable_Check(arguments.progress.ptr()) == 0)
    throw Error("progress must be None, True, False or a function");
  const Tables tables(arguments.tables);
  BatchOptions options{to_keep(arguments.keep), arguments.threads,
                       arguments.time_limit.value_or(kInfinity)};
  options.device = device_named(std::string(py::str(arguments.device)), "device");
  py::object reporter;  // A short call needs none.
  const auto report = [&](std::size_t finished) {
    if (!reporter) reporter = helpers().reporter(arguments.progress, tables.get().count());
    reporter.attr("show")(finished);
    return true;
  };
  options.on_poll = [&](std::size_t finished) {
    if (!unlocked.is_due() ||
        (unlocked.check_signals() && unlocked.call([&] { return report(finished); })))
      return true;
    throw Error(
        "interrupted");  // Python's own exception takes its place, and no answer is written.
  };
  Batch batch;
  try {
    unlocked.run([&] { batch = solver.solve_many(tables.get(), options); });
  } catch (...) {
    if (reporter) reporter.attr("close")();
    throw;
  }
  if (reporter || py::bool_(py::reinterpret_borrow<py::object>(arguments.progress))) {
    report(batch.status.size() - std::ranges::count(batch.status, Status::time_limit));
    reporter.attr("close")();
  }
  return as_batch(batch, options.keep, tables.on_gpu());
}

py::tuple find_gradients(const Solver& solver, const std::vector<Basis>& bases, py::handle weights,
                         std::optional<int> threads, Unlocked& unlocked) {
  const Array array = to_array(weights, "weights");
  const int columns = solver.problem().matrix.columns();
  if (array.ndim() != 2 || array.shape(0) != std::ssize(bases) || array.shape(1) != columns) {
    throw Error(fmt::format("weights must have the shape ({}, {}), not {}", bases.size(), columns,
                            shape_of(array)));
  }
  const std::vector<double> values = to_vector(array.attr("ravel")(), "weights");
  Gradients found;
  unlocked.run([&] { found = solver.gradients(bases, values, threads); });
  return py::make_tuple(as_array(found.by_sides, {}), as_array(found.by_bounds, {}));
}

}  // namespace smm::python
