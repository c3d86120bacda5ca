// Counts what the C library's allocator is asked for; operator new goes through it.
#include <gtest/gtest.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <memory>
#include <vector>

#include "generator/random_problems.hpp"
#include "infer/random_family.hpp"
#include "infer/solver_set_up.hpp"
#include "oracles/frames.hpp"
#include "oracles/hard_problems.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace {
std::atomic<long> allocations{0};
}  // namespace

// NOLINTBEGIN: the names and parameters are the C library's.
extern "C" {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
// A sanitizer has its own allocator, which calls this.
void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++allocations; }
#else
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

void* malloc(std::size_t size) { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) {
  return ++allocations, __libc_calloc(count, size);
}
void* realloc(void* old, std::size_t size) { return ++allocations, __libc_realloc(old, size); }
void* memalign(std::size_t step, std::size_t size) {
  return ++allocations, __libc_memalign(step, size);
}
void* aligned_alloc(std::size_t step, std::size_t size) { return memalign(step, size); }
int posix_memalign(void** out, std::size_t step, std::size_t size) {
  *out = memalign(step, size);
  return *out != nullptr ? 0 : ENOMEM;
}
#endif
}
// NOLINTEND

namespace smm::test {
namespace {

template <typename Work>
long allocations_of(const Work& work) {
  const long before = allocations;
  work();
  return allocations - before;
}

TEST(Allocation, IsCounted) {
  struct alignas(64) Aligned {};
  void* volatile seen = nullptr;  // Or the compiler leaves the allocation out.
  EXPECT_EQ(allocations_of([&] { seen = std::make_unique<int>().get(); }), 1);
  EXPECT_EQ(allocations_of([&] { seen = std::make_unique<Aligned>().get(); }), 1);
  EXPECT_GT(allocations_of([] { return Solver(Problem{}); }), 0);
}

TEST(Allocation, EndsWithTheSetUp) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Problem problem = seed % 50 < 3    ? dense_problem(60, 240, random)
                            : seed % 50 == 7 ? dense_problem(2 + seed / 25, 3000, random)
                            : seed % 50 == 9 ? planning_problem(400, random)
                            : seed % 50 < 6  ? sparse_problem(100, 200, random)
                                             : small_integer_problem(random);
    const Problem other = Disguise(problem, 0.0, random).problem();
    Options options = guided_by(kGuides[seed % 3]);
    if (seed % 2 == 0) options.on_step = [](const Progress&) { return true; };
    Solver solver(problem, options);
    const long count = allocations_of([&] {
      solver.solve();
      solver.update_cost(other.cost);
      solver.set_limits(1000.0, 2);
      solver.solve();
      solver.set_limits(kInfinity, std::nullopt);
      solver.update({.row_lower = other.row_lower, .row_upper = other.row_upper});
      solver.solve();
      solver.update({.lower = other.lower, .upper = other.upper, .matrix = other.matrix.values()});
      solver.solve();
      if (const int first[] = {0}; !other.cost.empty())
        solver.update({.upper = std::span(other.cost).first(1), .columns = first});
      solver.solve();
      if (problem.matrix.rows() > 0) solver.update_row(0, problem.matrix.row(0).values);
      solver.start_from(other.cost);
      solver.solve();
      solver.set_start(Start::network);
      solver.solve();
    });
    EXPECT_EQ(count, 0) << "seed " << seed;
  }
}

TEST(Allocation, EndsWithTheSetUpWhereDoublesFail) {
  std::int64_t precise_steps = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Solver solver = make_solver(
        HardProblem(Hardship::noise, seed).problem(), guided_by(Guide::edge),
        {.factorisation = seed % 2 == 0 ? Factorisation::dense : Factorisation::sparse});
    EXPECT_EQ(allocations_of([&] { precise_steps += solver.solve().steps.fallback; }), 0)
        << "seed " << seed;
  }
  EXPECT_GT(precise_steps, 0);
}

TEST(Allocation, EndsWithTheSetUpOfAFamilyModelWhoseNonsenseCostsOnlyTime) {
  for (int seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const Problem problem = seed % 20 < 4   ? dense_problem(12, 100, random)
                            : seed % 20 < 8 ? planning_problem(60, random)
                                            : small_integer_problem(random);
    if (problem.cost.empty()) continue;
    Options options;
    options.model = random_family(problem.matrix, seed % 3, random);
    Solver solver = make_solver(
        problem, options,
        {.factorisation = seed % 2 == 0 ? Factorisation::dense : Factorisation::sparse});
    for (int round = 0; round < 6; ++round) {
      Problem other = solver.problem();
      for (double& cost : other.cost) cost += random.integer(-1, 1);
      for (double& side : other.row_upper) side += random.integer(0, 1);
      const Result* result = nullptr;
      const long count = allocations_of([&] {
        solver.update({.cost = other.cost, .row_upper = other.row_upper});
        solver.set_start(Start::network);
        result = &solver.solve();
      });
      ASSERT_EQ(count, 0) << "seed " << seed;
      ASSERT_EQ(result->start, Start::network);
      ASSERT_TRUE(is_proven(solver.problem(), *result)) << "seed " << seed << ", round " << round;
    }
  }
}

TEST(Allocation, EndsWithTheSetUpOfAFixedFrameToo) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    Options options = framed(seed < 4 ? FieldKind::hypercubic : FieldKind::cruciform, 4, seed);
    options.snap = seed % 2 == 0;
    Solver solver(sparse_problem(4, 12, random), options);
    EXPECT_EQ(allocations_of([&] { solver.solve(); }), 0) << "seed " << seed;
  }
}

}  // namespace
}  // namespace smm::test
