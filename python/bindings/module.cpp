// The module smm._core. Its signatures stand again, with types, in smm/_core.pyi.
#include <fmt/core.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <new>
#include <utility>

#include "arrays.hpp"
#include "basis.hpp"
#include "batch.hpp"
#include "core/lp/equal_matrices.hpp"
#include "core/lp/names.hpp"
#include "core/support/cores.hpp"
#include "core/support/stop_scope.hpp"
#include "guarded_solver.hpp"
#include "infer/option_names.hpp"
#include "keywords.hpp"
#include "learn.hpp"
#include "linprog.hpp"
#include "model/family/predictor.hpp"
#include "model/forward.hpp"
#include "pickling.hpp"
#include "smm/smm.hpp"
#include "unlocked.hpp"

namespace smm::python {
namespace {

using namespace pybind11::literals;
using py::handle;
using Seconds = std::optional<double>;
using Names = std::vector<std::string>;
using Count = std::optional<std::int64_t>;

std::string to_path(handle path) {
  auto bytes = py::module_::import("os").attr("fsencode")(path).cast<std::string>();
  if (bytes.find('\0') != std::string::npos) throw Error("a path cannot hold a null character");
  return bytes;
}

// Messages quote paths, which need not be UTF-8.
py::str to_message(const char* text) { return py::bytes(text).attr("decode")("utf-8", "replace"); }

// Runs work(path, on_warning) without the GIL and until Ctrl-C, and then issues its warnings.
template <typename Work>
void work_on_file(handle path, const Work& work) {
  const std::string name = to_path(path);
  std::vector<std::string> warnings;
  Unlocked unlocked;
  unlocked.run([&] {
    const StopScope scope([&] { return !unlocked.check_signals(); }, kSignalInterval);
    work(name, [&](const std::string& text) { warnings.push_back(text); });
  });
  for (const std::string& text : warnings) {
    py::module_::import("warnings").attr("warn")(to_message(text.c_str()));
  }
}

Model load_model(handle path) {
  Model model;
  work_on_file(path, [&](const std::string& name, const auto&) { model = Model::load(name); });
  return model;
}

Options to_options(const std::string& guide, handle model, const std::string& walk,
                   double tolerance, bool fallback = true, int threads = 1,
                   const std::string& method = "automatic", bool log = false) {
  const std::optional<Method> algorithm = method_named(method);
  if (!algorithm)
    throw Error(
        fmt::format("method must be automatic, simplex, interior or surface, not \"{}\"", method));
  const std::optional<Guide> named = guide_named(guide);
  if (!named) throw Error(fmt::format("guide must be network, exact or edge, not \"{}\"", guide));
  const std::optional<Walk> way = walk_named(walk);
  if (!way) throw Error(fmt::format("walk must be automatic, primal or dual, not \"{}\"", walk));
  if (threads < 1) throw Error("threads must be at least 1");
  Options options;
  options.method = *algorithm;
  options.guide = *named;
  options.walk = *way;
  options.tolerance = tolerance;
  options.fallback = fallback;
  options.threads = threads;
  options.log = log;
  if (model.is_none()) return options;
  if (options.guide != Guide::network) throw Error("a model has no use with the guide " + guide);
  options.model = py::isinstance<Model>(model) ? model.cast<Model>() : load_model(model);
  return options;
}

Options with_limits(Options options, Seconds time_limit, Count step_limit) {
  options.time_limit = time_limit.value_or(kInfinity);
  options.step_limit = step_limit;
  return options;
}

Problem validated_names(Problem problem) {
  for (const auto& [names, count] : {std::pair{&problem.row_names, problem.matrix.rows()},
                                     std::pair{&problem.column_names, problem.matrix.columns()}}) {
    if (!names->empty() && std::ssize(*names) != count)
      throw Error(fmt::format("{} names are given where {} are needed", names->size(), count));
  }
  return problem;
}

py::object names(const Problem& problem, int count, std::string (*name_of)(const Problem&, int)) {
  py::list list;
  for (int i = 0; i < count; ++i) list.append(name_of(problem, i));
  return py::module_::import("smm._read_only_list").attr("ReadOnlyList")(list);
}

Problem read_with_warnings(handle path, bool relax) {
  Problem problem;
  work_on_file(path, [&](const std::string& name, const auto& warn) {
    problem = read_problem(name, {.relax = relax, .on_warning = warn});
  });
  return problem;
}

void write_with_warnings(const Problem& problem, handle path) {
  work_on_file(
      path, [&](const std::string& name, const auto& warn) { write_problem(problem, name, warn); });
}

void bind_error(py::module_& module) {
  static const handle error_type =
      py::exception<Error>(module, "Error", PyExc_ValueError).release();
  error_type.attr("__doc__") = "A bad call or bad input.";
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const Error& error) {
      py::set_error(error_type, to_message(error.what()));
    } catch (const std::bad_alloc&) {
      py::set_error(error_type,
                    "there is not enough memory for a copy of the problem or its answer");
    }
  });
}

void bind_model(py::module_& module) {
  py::class_<Model> type(module, "Model", "Networks from smm.learn, `smm train` or `smm tune`.",
                         py::dynamic_attr());
  type.attr("report") = py::none();
  type.def(py::init(&load_model), "path"_a);
  type.def(
      "save", [](const Model& model, handle path) { model.save(to_path(path)); }, "path"_a,
      "Write it as a safetensors file.");
  type.def("__repr__", [](const Model& model) -> std::string {
    const auto& family = packed_network_of(model).family;
    if (!family) return "<smm.Model for any problem>";
    const FamilyModel& learned = family->model;
    return fmt::format("<smm.Model of {} rows and {} columns: a core of {}, {} layers, {} looks>",
                       learned.shape.rows, learned.shape.columns, learned.core.size(),
                       learned.layers.size(), learned.looks.looks());
  });
  allow_pickling(type);
}

void bind_problem(py::module_& module) {
  py::class_<Problem> type(module, "Problem",
                           "Optimise c @ x + offset with row_lower <= A @ x <= row_upper and "
                           "lower <= x <= upper. Immutable: its attributes are read-only.");
  type.def(
      py::init([](handle c, handle a, handle row_lower, handle row_upper, handle lower,
                  handle upper, bool maximize, double offset, Names row_names, Names column_names) {
        Problem problem = to_problem({c, a, row_lower, row_upper, lower, upper});
        // So solve_batch need not compare them. The GIL guards it.
        static RecentMatrix recent;
        problem.matrix = recent.share_if_equal(std::move(problem.matrix));
        problem.sense = maximize ? Sense::maximize : Sense::minimize;
        problem.offset = offset;
        problem.row_names = std::move(row_names);
        problem.column_names = std::move(column_names);
        return validated_names(std::move(problem));
      }),
      "c"_a, "A"_a, "row_lower"_a = py::none(), "row_upper"_a = py::none(), "lower"_a = py::none(),
      "upper"_a = py::none(), py::kw_only(), "maximize"_a = false, "offset"_a = 0.0,
      "row_names"_a = Names(), "column_names"_a = Names());
  for (const auto& [name, member] :
       {std::pair{"c", &Problem::cost}, std::pair{"row_lower", &Problem::row_lower},
        std::pair{"row_upper", &Problem::row_upper}, std::pair{"lower", &Problem::lower},
        std::pair{"upper", &Problem::upper}}) {
    type.def_property_readonly(
        name, [vector = member](const Problem& problem) { return to_read_only(problem.*vector); });
  }
  type.def_property_readonly("A", [](const Problem& p) { return to_read_only(p.matrix); })
      .def_property_readonly("maximize",
                             [](const Problem& p) { return p.sense == Sense::maximize; })
      .def_readonly("offset", &Problem::offset)
      .def_readonly("name", &Problem::name)
      .def_property_readonly("row_names",
                             [](const Problem& p) { return names(p, p.matrix.rows(), row_name); })
      .def_property_readonly("column_names", [](const Problem& p) {
        return names(p, p.matrix.columns(), column_name);
      });
  type.def("__repr__", [](const Problem& p) {
    return fmt::format("<smm.Problem{}{}: {}>", p.name.empty() ? "" : " ", p.name, describe(p));
  });
  allow_pickling(type);

  module.def("read_problem", read_with_warnings, "path"_a, py::kw_only(), "relax"_a = false,
             "Read an MPS, CPLEX LP or MTX file. With relax, integer columns become continuous.");
  module.def("write_problem", write_with_warnings, "problem"_a, "path"_a,
             "Write MPS or CPLEX LP, as the path ends in .mps or .lp, which .gz may follow.");
}

void bind_solver(py::module_& module) {
  py::class_<GuardedSolver> type(
      module, "Solver",
      "Optimise c @ x + offset with row_lower <= A @ x <= row_upper and lower <= x <= upper, "
      "and again as the data changes. None is no bound.");
  allow_pickling(type);
  type.def(py::init([](handle c, handle a, handle row_lower, handle row_upper, handle lower,
                       handle upper, const std::string& guide, const std::string& walk,
                       handle model, bool fallback, int threads, double tolerance,
                       const std::string& method, bool log, bool maximize, double offset) {
             Problem problem = to_problem({c, a, row_lower, row_upper, lower, upper});
             problem.sense = maximize ? Sense::maximize : Sense::minimize;
             problem.offset = offset;
             return std::make_unique<GuardedSolver>(
                 std::move(problem), Snapshot{to_options(guide, model, walk, tolerance, fallback,
                                                         threads, method, log)});
           }),
           "c"_a, "A"_a, "row_lower"_a = py::none(), "row_upper"_a = py::none(),
           "lower"_a = py::none(), "upper"_a = py::none(), py::kw_only(), "guide"_a = "network",
           "walk"_a = "automatic", "model"_a = py::none(), "fallback"_a = true, "threads"_a = 1,
           "tolerance"_a = Options().tolerance, "method"_a = "automatic", "log"_a = false,
           "maximize"_a = false, "offset"_a = 0.0)
      .def(py::init([](const Problem& problem, const std::string& guide, const std::string& walk,
                       handle model, bool fallback, int threads, double tolerance,
                       const std::string& method, bool log) {
             return std::make_unique<GuardedSolver>(
                 problem, Snapshot{to_options(guide, model, walk, tolerance, fallback, threads,
                                              method, log)});
           }),
           "problem"_a, py::kw_only(), "guide"_a = "network", "walk"_a = "automatic",
           "model"_a = py::none(), "fallback"_a = true, "threads"_a = 1,
           "tolerance"_a = Options().tolerance, "method"_a = "automatic", "log"_a = false)
      .def(
          "solve",
          [](GuardedSolver& self, Seconds time_limit, Count step_limit, handle start, handle duals,
             const py::object& callback) {
            return self.solve(time_limit.value_or(kInfinity), step_limit, start, duals, callback);
          },
          py::kw_only(), "time_limit"_a = py::none(), "step_limit"_a = py::none(),
          "start"_a = py::none(), "duals"_a = py::none(), "callback"_a = py::none(),
          "Walk on from where the solver stands, or from start: a point, a Basis, \"previous\", "
          "\"plain\" or \"network\". A point that is about optimal may come with its duals. The "
          "limits hold for this call. "
          "The callback gets a Progress at each step, and may return False to stop.")
      .def(
          "update",
          [](GuardedSolver& self, handle c, handle a, handle row_lower, handle row_upper,
             handle lower, handle upper, handle rows, handle columns) {
            self.update({c, a, row_lower, row_upper, lower, upper}, rows, columns);
          },
          "c"_a = py::none(), "A"_a = py::none(), "row_lower"_a = py::none(),
          "row_upper"_a = py::none(), "lower"_a = py::none(), "upper"_a = py::none(), py::kw_only(),
          "rows"_a = py::none(), "columns"_a = py::none(),
          "Replace the arrays that are given. With the indices of rows or columns, the vectors "
          "hold only those entries. An update that raises changes nothing.");
  type.def(
      "solve_many",
      [](GuardedSolver& self, handle c, handle row_lower, handle row_upper, handle lower,
         handle upper, handle rows, handle columns, handle keep, std::optional<int> threads,
         Seconds time_limit, handle progress, handle device) {
        return self.solve_many({{c, row_lower, row_upper, lower, upper, rows, columns},
                                keep,
                                threads,
                                time_limit,
                                progress,
                                device});
      },
      "c"_a = py::none(), "row_lower"_a = py::none(), "row_upper"_a = py::none(),
      "lower"_a = py::none(), "upper"_a = py::none(), py::kw_only(), "rows"_a = py::none(),
      "columns"_a = py::none(), "keep"_a = py::make_tuple("x", "duals"), "threads"_a = py::none(),
      "time_limit"_a = py::none(), "progress"_a = py::none(), "device"_a = "cpu",
      "Solve the problem under many scenarios. Each array has a row for each, and what is left "
      "out is the solver's own. With the indices of rows or columns, one list for all or a row "
      "for each, the arrays hold only those entries. keep names the vectors to return.");
  type.def("add_rows", &GuardedSolver::add_rows, "A"_a, "row_lower"_a = py::none(),
           "row_upper"_a = py::none(), "Append rows. The next solve goes on from the basis.")
      .def("add_columns", &GuardedSolver::add_columns, "c"_a, "A"_a, "lower"_a = py::none(),
           "upper"_a = py::none(), "Append columns. A has a row for each of the problem's.")
      .def("remove_rows", &GuardedSolver::remove_rows, "indices"_a, "The other rows close up.")
      .def("remove_columns", &GuardedSolver::remove_columns, "indices"_a,
           "The other columns close up.")
      .def("conflict", &GuardedSolver::conflict, py::kw_only(), "time_limit"_a = py::none(),
           "Why the problem is infeasible. It solves first, if need be.")
      .def("gradients", &GuardedSolver::gradients, "bases"_a, "weights"_a, py::kw_only(),
           "threads"_a = py::none(),
           "The rates at which weights[k] @ x moves on bases[k]: by the side that each row rests "
           "on, and by the bound that each column rests on.")
      .def("__repr__",
           [](const GuardedSolver& self) { return "<smm.Solver: " + self.describe() + ">"; })
      .def("copy", &GuardedSolver::copy, "An independent solver on the same basis.")
      .def("ranging", &GuardedSolver::ranging,
           "After an optimum: how far each cost and side can go with the same basis.")
      .def_property_readonly("problem", &GuardedSolver::problem,
                             "A copy, with all changes so far.");
}

py::list solve_all(const py::iterable& problems, std::optional<int> threads,
                   const std::string& guide, const std::string& walk, handle model, bool fallback,
                   double tolerance, const std::string& method, Seconds time_limit,
                   Count step_limit) {
  const py::tuple owners(problems);  // Another thread could empty a list.
  std::vector<const Problem*> pointers;
  for (const handle owner : owners) {
    if (!py::isinstance<Problem>(owner)) {
      throw py::type_error(fmt::format("problems[{}] is no smm.Problem", pointers.size()));
    }
    pointers.push_back(owner.cast<const Problem*>());
  }
  const Options options = with_limits(
      to_options(guide, model, walk, tolerance, fallback, threads.value_or(usable_cores()), method),
      time_limit, step_limit);
  return solve_batch(pointers, options);
}

void bind(py::module_& module) {
  module.attr("__version__") = SMM_VERSION;
  bind_error(module);
  bind_basis(module);
  bind_model(module);
  bind_problem(module);
  bind_solver(module);
  bind_learn(module);
  module.def(
      "solve_batch", solve_all, "problems"_a, py::kw_only(), "threads"_a = py::none(),
      "guide"_a = "network", "walk"_a = "automatic", "model"_a = py::none(), "fallback"_a = true,
      "tolerance"_a = Options().tolerance, "method"_a = "automatic", "time_limit"_a = py::none(),
      "step_limit"_a = py::none(),
      "Solve many problems on threads, by default one per usable core. The limits hold for each.");
  module.def("linprog", [](handle c, handle a_ub, handle b_ub, handle a_eq, handle b_eq,
                           handle bounds, handle x0, const std::string& guide, handle model,
                           const std::string& walk, std::optional<double> tolerance,
                           Seconds time_limit, Count step_limit, const py::object& callback) {
    const Options options = to_options(guide, model, walk, tolerance.value_or(Options().tolerance));
    return linprog({c, a_ub, b_ub, a_eq, b_eq, bounds, x0},
                   with_limits(options, time_limit, step_limit), callback);
  });
  explain_wrong_keywords(module);
}

}  // namespace
}  // namespace smm::python

PYBIND11_MODULE(_core, module) { smm::python::bind(module); }
