#include "pickling.hpp"

#include <fmt/core.h>
#include <pybind11/stl.h>

#include <string>
#include <utility>

#include "arrays.hpp"
#include "basis.hpp"
#include "infer/option_names.hpp"
#include "model/weights_file.hpp"
#include "smm/error.hpp"

namespace smm::python {
namespace {

using namespace pybind11::literals;
using Indices = py::array_t<int, py::array::c_style | py::array::forcecast>;
using Names = std::vector<std::string>;

constexpr int kProblemStateVersion = 1;
constexpr int kBasisStateVersion = 1;
constexpr int kSolverStateVersion = 1;

void require_version(const py::object& state, const char* type, int known) {
  if (const int version = state["format_version"].cast<int>(); version != known) {
    throw Error(fmt::format("this {} was pickled in format {}, and this smm reads only {}", type,
                            version, known));
  }
}

// The row and the column of each stored coefficient, so that SciPy is not needed.
py::object places_of(const Matrix& matrix) {
  if (matrix.is_dense()) return py::none();
  Indices places(std::vector<py::ssize_t>{std::ssize(matrix.values()), 2});
  int* out = places.mutable_data();
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      *out++ = i;
      *out++ = row.column(k);
    }
  }
  return places;
}

Matrix matrix_from(int rows, int columns, std::vector<double> values, const py::object& places) {
  if (places.is_none()) return Matrix::dense(rows, columns, std::move(values));
  const Indices pairs(places);
  std::vector<Matrix::Entry> entries(values.size());
  for (py::ssize_t k = 0; k < std::ssize(values); ++k) {
    entries[k] = {pairs.at(k, 0), pairs.at(k, 1), values[k]};
  }
  return Matrix::sparse(rows, columns, entries);
}

Names names_from(py::handle object, int size) {
  auto names = object.cast<Names>();
  if (!names.empty() && std::ssize(names) != size) throw Error("the pickled names are damaged");
  return names;
}

py::object problem_state(const Problem& p) {
  return py::dict("format_version"_a = kProblemStateVersion, "c"_a = to_python(p.cost),
                  "maximize"_a = (p.sense == Sense::maximize), "offset"_a = p.offset,
                  "rows"_a = p.matrix.rows(), "values"_a = to_python(p.matrix.values()),
                  "places"_a = places_of(p.matrix), "row_lower"_a = to_python(p.row_lower),
                  "row_upper"_a = to_python(p.row_upper), "lower"_a = to_python(p.lower),
                  "upper"_a = to_python(p.upper), "name"_a = p.name, "row_names"_a = p.row_names,
                  "column_names"_a = p.column_names);
}

Problem problem_from(const py::object& state) {
  require_version(state, "Problem", kProblemStateVersion);
  Problem p;
  p.sense = state["maximize"].cast<bool>() ? Sense::maximize : Sense::minimize;
  p.cost = to_vector(state["c"], "c");
  p.offset = state["offset"].cast<double>();
  const int rows = state["rows"].cast<int>();
  const int columns = static_cast<int>(p.cost.size());
  p.matrix = matrix_from(rows, columns, to_vector(state["values"], "A"), state["places"]);
  p.row_lower = to_bounds(state["row_lower"], "row_lower", rows, -kInfinity);
  p.row_upper = to_bounds(state["row_upper"], "row_upper", rows, kInfinity);
  p.lower = to_bounds(state["lower"], "lower", columns, -kInfinity);
  p.upper = to_bounds(state["upper"], "upper", columns, kInfinity);
  p.name = state["name"].cast<std::string>();
  p.row_names = names_from(state["row_names"], rows);
  p.column_names = names_from(state["column_names"], columns);
  return p;
}

py::object basis_state(const Basis& basis) {
  const auto copy = [](const std::vector<std::int8_t>& sides) {
    return py::array_t<std::int8_t>(std::ssize(sides), sides.data());
  };
  return py::dict("format_version"_a = kBasisStateVersion, "columns"_a = copy(basis.columns),
                  "rows"_a = copy(basis.rows));
}

Basis basis_from(const py::object& state) {
  require_version(state, "Basis", kBasisStateVersion);
  return to_basis(state["columns"], state["rows"]);
}

py::object model_state(const Model& model) { return py::bytes(serialize(network_of(model))); }

Model model_from(const py::object& state) {
  return make_model(parse_network(state.cast<std::string>(), "the pickled Model"));
}

py::object solver_state(GuardedSolver& solver) {
  const auto [options, set_up, warm_start] = solver.snapshot();
  const bool is_shipped = &network_of(options.model) == &shipped_network();
  return py::dict("format_version"_a = kSolverStateVersion,
                  "problem"_a = problem_state(solver.problem()), "is_edited"_a = set_up.is_edited,
                  "basis"_a = warm_start.basis ? basis_state(*warm_start.basis) : py::none(),
                  "point"_a = to_python(warm_start.point),
                  "model"_a = is_shipped ? py::none() : model_state(options.model),
                  "method"_a = to_string(options.method), "guide"_a = to_string(options.guide),
                  "walk"_a = to_string(options.walk), "fallback"_a = options.fallback,
                  "threads"_a = options.threads, "tolerance"_a = options.tolerance,
                  "log"_a = options.log);
}

template <typename Choice>
Choice choice_from(py::handle name, std::optional<Choice> (*named)(std::string_view)) {
  if (const std::optional<Choice> choice = named(name.cast<std::string>())) return *choice;
  throw Error(
      fmt::format("the pickled Solver has the unknown option {}", std::string(py::repr(name))));
}

std::unique_ptr<GuardedSolver> solver_from(const py::object& state) {
  require_version(state, "Solver", kSolverStateVersion);
  Snapshot snapshot;
  Options& options = snapshot.options;
  if (!state["model"].is_none()) options.model = model_from(state["model"]);
  options.method = choice_from(state["method"], method_named);
  options.guide = choice_from(state["guide"], guide_named);
  options.walk = choice_from(state["walk"], walk_named);
  options.fallback = state["fallback"].cast<bool>();
  options.threads = state["threads"].cast<int>();
  options.tolerance = state["tolerance"].cast<double>();
  options.log = state["log"].cast<bool>();
  snapshot.set_up.is_edited = state["is_edited"].cast<bool>();
  if (!state["basis"].is_none()) snapshot.warm_start.basis = basis_from(state["basis"]);
  snapshot.warm_start.point = to_vector(state["point"], "point");
  return std::make_unique<GuardedSolver>(problem_from(state["problem"]), std::move(snapshot));
}

// The attributes of a subclass travel beside the value.
template <typename Value, typename ToState, typename FromState>
void define_pickling(py::class_<Value>& type, ToState to_state, FromState from_state) {
  type.def(py::pickle(
      [to_state](const py::object& self) -> py::tuple {
        return py::make_tuple(to_state(self.cast<Value&>()),
                              py::getattr(self, "__dict__", py::dict()));
      },
      [from_state](const py::tuple& state) {
        return std::pair(from_state(state[0]), py::dict(state[1]));
      }));
  // What protocol 2 does by itself, spelled out for protocols 0 and 1.
  type.def("__reduce__", [](const py::object& self) {
    return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"),
                          py::make_tuple(py::type::of(self)), self.attr("__getstate__")());
  });
}

}  // namespace

void allow_pickling(py::class_<Problem>& type) {
  define_pickling(type, problem_state, problem_from);
}

void allow_pickling(py::class_<Basis>& type) { define_pickling(type, basis_state, basis_from); }

void allow_pickling(py::class_<Model>& type) { define_pickling(type, model_state, model_from); }

void allow_pickling(py::class_<GuardedSolver>& type) {
  define_pickling(type, solver_state, solver_from);
}

}  // namespace smm::python
