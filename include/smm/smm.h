/* The C interface of smm. Link with -lsmm, or ask pkg-config for smm.
 *
 * Each function that can fail returns an smm_code, and smm_last_message() then says why. A call
 * that fails has changed nothing. An infeasible or unbounded problem is no failure, but a status.
 * No pointer that is given is kept. Use each solver from one thread at a time.
 */
#ifndef SMM_H
#define SMM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN: this is C. */

typedef enum {
  SMM_OK = 0,
  SMM_ERROR = 1, /* A bad call, bad input, or too little memory. */
  SMM_INTERNAL_ERROR = 2
} smm_code;

/* The first three are said only after their proof has been checked. */
typedef enum {
  SMM_OPTIMAL = 0,
  SMM_INFEASIBLE = 1,
  SMM_UNBOUNDED = 2,
  SMM_STALLED = 3,
  SMM_INACCURATE = 4,
  SMM_TIME_LIMIT = 5,
  SMM_STEP_LIMIT = 6,
  SMM_INTERRUPTED = 7
} smm_status;

typedef struct smm_solver smm_solver;
typedef struct smm_model smm_model;

/* A matrix by rows, or else by columns. Without starts it is dense, and values holds all its lines,
 * one after another. With them, line k has the entries from starts[k] up to starts[k + 1], in any
 * order. Entries in the same place add up. All indices count from 0. */
typedef struct {
  int rows;
  int columns;
  int is_by_columns;
  const int* starts;
  const int* indices;
  const double* values;
} smm_matrix;

/* The vectors of a problem. INFINITY is no bound, and so is any of 1e20 or more. */
typedef struct {
  const double* cost;
  const double* row_lower;
  const double* row_upper;
  const double* lower;
  const double* upper;
} smm_vectors;

/* Optimise cost'x + offset with row_lower <= matrix x <= row_upper and lower <= x <= upper.
 * A null vector is no bound, or no cost. */
typedef struct {
  smm_matrix matrix;
  smm_vectors vectors;
  int maximize;
  double offset;
} smm_problem;

/* Begin with smm_default_options(). */
typedef struct {
  const char* method; /* "automatic", "simplex", "interior" or "surface". */
  double tolerance;   /* How far rounded data may miss a row. */
  int threads;        /* For one large solve. */
  int log;            /* Whether to write the progress to standard error. */
  const smm_model* model;
} smm_options;

/* New vectors. A null one stays as it is. Given rows, the two of the rows hold only those entries;
 * and likewise the other three, given columns. Of a repeated index, the last counts. */
typedef struct {
  smm_vectors vectors;
  const int* rows;
  int row_count;
  const int* columns;
  int column_count;
} smm_changes;

/* The vectors belong to the solver, and are valid until its next solve or its end. One that does
 * not belong to the status, or has no entries, is null. */
typedef struct {
  smm_status status;
  double objective; /* NaN without an x. */
  const double* x;
  const double* duals; /* The change of the objective per unit of each row's side. */
  const double* reduced_costs;
  const double* farkas;
  const double* ray;
  int64_t steps;
  double seconds;
} smm_result;

/* Each vector of the changes holds that of each scenario, one after another. */
typedef struct {
  size_t count;
  smm_changes changes;
  int has_own_indices; /* Whether rows and columns do so too, or are one list for all. */
  int threads;         /* 0 is every core. */
  double time_limit;   /* Seconds for the whole call; 0 or less is no limit. */
} smm_scenarios;

/* The caller's room, for each scenario after another. A null array is not wanted. A vector that
 * does not belong to its scenario's status is NaN. */
typedef struct {
  smm_status* status;
  double* objective;
  int64_t* steps;
  double* x;
  double* duals;
  double* reduced_costs;
  double* activities;
  double* farkas;
  double* ray;
} smm_answers;

const char* smm_version(void);
/* Of this thread's last failure. It is valid until the next. */
const char* smm_last_message(void);
const char* smm_status_name(smm_status status);
smm_options smm_default_options(void);

/* A solver keeps its model, which may then be destroyed at any time. */
smm_code smm_load_model(const char* path, smm_model** model);
void smm_destroy_model(smm_model* model);

/* The options may be null. smm_read takes an MPS, CPLEX LP or MTX file. After a failure the
 * new handle is null. */
smm_code smm_create(const smm_problem* problem, const smm_options* options, smm_solver** solver);
smm_code smm_read(const char* path, const smm_options* options, smm_solver** solver);
/* An independent solver on the same basis. */
smm_code smm_copy(const smm_solver* solver, smm_solver** copy);
void smm_destroy(smm_solver* solver);
smm_code smm_size(const smm_solver* solver, int* rows, int* columns);

/* For each smm_solve from now on. A negative limit is none. */
smm_code smm_set_limits(smm_solver* solver, double seconds, int64_t steps);
/* It goes on from the last basis, also after all that follows. */
smm_code smm_solve(smm_solver* solver, smm_result* result);
/* The solver's own problem stays as it is. */
smm_code smm_solve_many(smm_solver* solver, const smm_scenarios* scenarios,
                        const smm_answers* answers);

smm_code smm_update(smm_solver* solver, const smm_changes* changes);
smm_code smm_replace_matrix(smm_solver* solver, const smm_matrix* matrix);
/* A null vector is no bound, or no cost. */
smm_code smm_add_rows(smm_solver* solver, const smm_matrix* rows, const double* row_lower,
                      const double* row_upper);
smm_code smm_add_columns(smm_solver* solver, const smm_matrix* columns, const double* cost,
                         const double* lower, const double* upper);
/* The others close up. */
smm_code smm_remove_rows(smm_solver* solver, const int* rows, int count);
smm_code smm_remove_columns(smm_solver* solver, const int* columns, int count);

/* NOLINTEND */

#ifdef __cplusplus
}
#endif

#endif
