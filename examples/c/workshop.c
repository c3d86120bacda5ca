/* A workshop makes tables and chairs from wood and hours of work.
 *
 *     cc workshop.c $(pkg-config --cflags --libs smm) -o workshop
 */
#include <math.h>
#include <smm/smm.h>
#include <stdio.h>
#include <stdlib.h>

static void check(smm_code code) {
  if (code == SMM_OK) return;
  fprintf(stderr, "%s\n", smm_last_message());
  exit(EXIT_FAILURE);
}

static void solve_and_show(smm_solver* solver) {
  smm_result result;
  check(smm_solve(solver, &result));
  printf("%s", smm_status_name(result.status));
  if (result.x != NULL)
    printf(": %g tables, %g chairs, %g", result.x[0], result.x[1], result.objective);
  printf("\n");
}

int main(void) {
  const double needs[] = {1, 1, 1, 3};
  const double profits[] = {3, 2};
  const double supplies[] = {4, 7};
  const double least[] = {0, 0};
  const double most[] = {3, INFINITY};
  const smm_problem problem = {
      .matrix = {.rows = 2, .columns = 2, .values = needs},
      .vectors = {.cost = profits, .row_upper = supplies, .lower = least, .upper = most},
      .maximize = 1};
  smm_solver* solver = NULL;
  check(smm_create(&problem, NULL, &solver));
  solve_and_show(solver);

  const double less_wood[] = {2, 7};
  check(smm_update(solver, &(smm_changes){.vectors.row_upper = less_wood}));
  solve_and_show(solver);

  const double weeks[] = {1, 7, 3, 7, 9, 6};
  double objectives[3];
  check(smm_solve_many(solver, &(smm_scenarios){.count = 3, .changes.vectors.row_upper = weeks},
                       &(smm_answers){.objective = objectives}));
  printf("three weeks: %g %g %g\n", objectives[0], objectives[1], objectives[2]);
  smm_destroy(solver);
  return EXIT_SUCCESS;
}
