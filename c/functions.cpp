// The functions of smm.h.
#include <algorithm>
#include <array>
#include <cstdio>
#include <stdexcept>

#include "c/conversions.hpp"

namespace {

using namespace smm;
using namespace smm::c;

static_assert(SMM_INTERRUPTED == static_cast<int>(Status::interrupted) &&
              SMM_INACCURATE == static_cast<int>(Status::inaccurate));

constexpr const char* kNoMemory =
    "there is not enough memory for a copy of the problem or its answer";

// Not a string: to note a lack of memory must need none.
thread_local std::array<char, 2048> last_message{};

smm_code fail(smm_code code, const char* message) {
  std::snprintf(last_message.data(), last_message.size(), "%s", message);
  return code;
}

template <typename Work>
smm_code guarded(const Work& work) noexcept {
  try {
    work();
    return SMM_OK;
  } catch (const Error& error) {
    return fail(SMM_ERROR, error.what());
  } catch (const std::bad_alloc&) {
    return fail(SMM_ERROR, kNoMemory);
  } catch (const std::length_error&) {
    return fail(SMM_ERROR, kNoMemory);
  } catch (const std::exception& error) {
    return fail(SMM_INTERNAL_ERROR, error.what());
  }
}

template <typename Handle, typename Work>
smm_code on_solver(Handle* handle, const Work& work) {
  return guarded([&] { work(required(handle, "the solver").solver); });
}

// It is null after a failure, so that a caller may destroy it in any case.
template <typename Handle, typename Make>
smm_code make_handle(Handle** handle, const Make& make) {
  return guarded([&] {
    required(handle, "the place for the result") = nullptr;
    *handle = new Handle{make()};
  });
}

const double* data_of(const std::vector<double>& values) {
  return values.empty() ? nullptr : values.data();
}

template <typename Values, typename Out>
void write_to(Out* room, const Values& values) {
  if (room != nullptr)
    std::ranges::transform(values, room, [](auto value) { return static_cast<Out>(value); });
}

}  // namespace

const char* smm_version() { return SMM_VERSION; }

const char* smm_last_message() { return last_message.data(); }

const char* smm_status_name(smm_status status) {
  // The names are literals, and so end with a null.
  return static_cast<unsigned>(status) <= SMM_INTERRUPTED
             ? to_string(static_cast<Status>(status)).data()
             : "unknown";
}

smm_options smm_default_options() {
  const Options usual;
  return {to_string(usual.method).data(), usual.tolerance, usual.threads, 0, nullptr};
}

smm_code smm_load_model(const char* path, smm_model** model) {
  return make_handle(model, [&] { return Model::load(&required(path, "the path")); });
}

void smm_destroy_model(smm_model* model) { delete model; }

smm_code smm_create(const smm_problem* problem, const smm_options* options, smm_solver** solver) {
  return make_handle(solver, [&] {
    return Solver(problem_of(required(problem, "the problem")), options_of(options));
  });
}

smm_code smm_read(const char* path, const smm_options* options, smm_solver** solver) {
  return make_handle(solver, [&] {
    return Solver(read_problem(&required(path, "the path")), options_of(options));
  });
}

smm_code smm_copy(const smm_solver* solver, smm_solver** copy) {
  return make_handle(copy, [&] { return required(solver, "the solver").solver.copy(); });
}

void smm_destroy(smm_solver* solver) { delete solver; }

smm_code smm_size(const smm_solver* solver, int* rows, int* columns) {
  return on_solver(solver, [&](const Solver& own) {
    if (rows != nullptr) *rows = own.problem().matrix.rows();
    if (columns != nullptr) *columns = own.problem().matrix.columns();
  });
}

smm_code smm_set_limits(smm_solver* solver, double seconds, int64_t steps) {
  return on_solver(solver, [&](Solver& own) {
    own.set_limits(seconds < 0.0 ? kInfinity : seconds,
                   steps < 0 ? std::nullopt : std::optional(steps));
  });
}

smm_code smm_solve(smm_solver* solver, smm_result* result) {
  return on_solver(solver, [&](Solver& own) {
    required(result, "the result");
    const Result& found = solver->result = own.solve();
    *result = {static_cast<smm_status>(found.status),
               found.objective,
               data_of(found.x),
               data_of(found.duals),
               data_of(found.reduced_costs),
               data_of(found.farkas),
               data_of(found.ray),
               found.steps.total,
               found.seconds};
  });
}

smm_code smm_solve_many(smm_solver* solver, const smm_scenarios* scenarios,
                        const smm_answers* answers) {
  return on_solver(solver, [&](Solver& own) {
    const smm_scenarios& given = required(scenarios, "the scenarios");
    const smm_answers& room = required(answers, "the answers");
    BatchOptions options{{room.x != nullptr, room.duals != nullptr, room.reduced_costs != nullptr,
                          room.activities != nullptr, room.farkas != nullptr, room.ray != nullptr}};
    if (given.threads != 0) options.threads = given.threads;
    if (!(given.time_limit <= 0.0)) options.time_limit = given.time_limit;
    const Batch batch = own.solve_many(tables_of(given, own.problem().matrix), options);
    write_to(room.status, batch.status);
    write_to(room.objective, batch.objective);
    write_to(room.steps, batch.steps);
    write_to(room.x, batch.x.values());
    write_to(room.duals, batch.duals.values());
    write_to(room.reduced_costs, batch.reduced_costs.values());
    write_to(room.activities, batch.activities.values());
    write_to(room.farkas, batch.farkas.values());
    write_to(room.ray, batch.ray.values());
  });
}

smm_code smm_update(smm_solver* solver, const smm_changes* changes) {
  return on_solver(solver, [&](Solver& own) {
    own.update(update_of(required(changes, "the changes"), own.problem().matrix));
  });
}

smm_code smm_replace_matrix(smm_solver* solver, const smm_matrix* matrix) {
  return on_solver(solver, [&](Solver& own) { own.replace_matrix(matrix_of(matrix)); });
}

smm_code smm_add_rows(smm_solver* solver, const smm_matrix* rows, const double* row_lower,
                      const double* row_upper) {
  return on_solver(solver, [&](Solver& own) {
    const Matrix added = matrix_of(rows);
    own.add_rows(added, span_of(row_lower, added.rows()), span_of(row_upper, added.rows()));
  });
}

smm_code smm_add_columns(smm_solver* solver, const smm_matrix* columns, const double* cost,
                         const double* lower, const double* upper) {
  return on_solver(solver, [&](Solver& own) {
    const Matrix added = matrix_of(columns);
    const int count = added.columns();
    own.add_columns(costs_of(cost, count), added, span_of(lower, count), span_of(upper, count));
  });
}

smm_code smm_remove_rows(smm_solver* solver, const int* rows, int count) {
  return on_solver(solver, [&](Solver& own) { own.remove_rows(indices_of(rows, count, "rows")); });
}

smm_code smm_remove_columns(smm_solver* solver, const int* columns, int count) {
  return on_solver(solver,
                   [&](Solver& own) { own.remove_columns(indices_of(columns, count, "columns")); });
}
