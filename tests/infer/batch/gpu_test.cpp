// solve_many on a GPU. Each test runs the kernel on the CPU, and on a real GPU where there is one.
#include "infer/batch/host_gpu.hpp"
#include "infer/batch/scenario_list.hpp"
#include "infer/solver_set_up.hpp"

namespace smm::test {
namespace {

const BatchOptions kAllOnGpu{.keep = kKeepAll, .device = Device::cuda};

Solver solver_on(const std::shared_ptr<gpu::Gpu>& gpu, const Problem& problem) {
  return make_solver(problem, {}, {.gpu = gpu});
}

void expect_error(const std::function<void()>& call, const std::string& words) {
  try {
    call();
    ADD_FAILURE() << "no error with: " << words;
  } catch (const Error& error) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, error.what());
  }
}

void expect_as_on_cpu(const ScenarioList& list, const Batch& batch) {
  const Batch other = Solver(list.problems.front()).solve_many(list.tables());
  ASSERT_EQ(batch.status, other.status);
  for (std::size_t k = 0; k < list.problems.size(); ++k) {
    const Problem& problem = list.problems[k];
    const Result result = result_at(batch, k);
    ASSERT_TRUE(is_proven(problem, result)) << "scenario " << k;
    if (result.status != Status::optimal) continue;
    ASSERT_NEAR(result.objective, other.objective[k], 1e-8 * (1.0 + std::abs(result.objective)));
    ASSERT_TRUE(result.farkas.empty() && result.ray.empty());
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      const double value = row_value(problem, i, result.x);
      ASSERT_NEAR(batch.activities[k][i], value, 1e-7 * (1.0 + std::abs(value)));
    }
  }
}

class OnGpu : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    try {
      gpu = GetParam() == "cuda" ? gpu::open_cuda() : std::make_shared<HostGpu>();
    } catch (const Error& error) {
      GTEST_SKIP() << error.what();
    }
  }

  /// The table's numbers, column after column.
  template <typename Number>
  Table send(const Table& table) {
    std::vector<Number> numbers;
    for (std::size_t k = 0; k < table.columns; ++k) {
      for (std::size_t s = 0; s < table.rows; ++s)
        numbers.push_back(gpu::numbers_of(table, 0).at(s, static_cast<int>(k)));
    }
    const gpu::Memory memory = held.emplace_back(gpu->allocate(sizeof(Number) * numbers.size()));
    gpu->copy(memory.get(), numbers.data(), sizeof(Number) * numbers.size());
    return {reinterpret_cast<const Number*>(memory.get()), table.rows, table.columns, 1,
            static_cast<std::ptrdiff_t>(table.rows),       true};
  }

  Batch fetch(Batch batch) {
    for (const KeptVector& kind : kKeptVectors) {
      Vectors& kept = batch.*kind.vectors;
      EXPECT_TRUE(kept.is_on_gpu());
      Vectors own(kept.count(), kept.length());
      gpu->copy(own.values().data(), kept.values().data(), own.values().size_bytes());
      kept = std::move(own);
    }
    return batch;
  }

  std::shared_ptr<gpu::Gpu> gpu;
  std::vector<gpu::Memory> held;
};

TEST_P(OnGpu, EveryKindOfScenarioIsProvenAndAgreesWithTheCpu) {
  for (const int seed : seeds(4)) {
    Random random(seed);
    const Problem problem = family_problem(seed);
    const ScenarioList list = draw_scenarios(problem, 400, 0.1, random);
    const Batch batch = solver_on(gpu, problem).solve_many(list.tables(), kAllOnGpu);
    expect_as_on_cpu(list, batch);
    EXPECT_GT(batch.report.on_gpu, 100U) << "seed " << seed;
  }
}

TEST_P(OnGpu, SmallDegenerateProblemsAgreeWithTheCpu) {
  std::size_t on_gpu = 0;
  for (const int seed : seeds(40)) {
    Random random(seed);
    const Problem problem = Solver(small_integer_problem(random)).problem();
    const ScenarioList list = integer_scenarios(problem, 300, random);
    const Batch batch = solver_on(gpu, problem).solve_many(list.tables(), kAllOnGpu);
    expect_as_on_cpu(list, batch);
    on_gpu += batch.report.on_gpu;
  }
  EXPECT_GT(on_gpu, 1000U);
}

// Each asks for one of 60 goods. Their mean asks for most, and so is dozens of steps from any.
TEST_P(OnGpu, ScenariosFarFromTheirMeanStartFromTheSlackBasis) {
  constexpr int kGoods = 60;
  Problem problem;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < kGoods; ++i) entries.push_back({i, i, 1.0});
  problem.matrix = Matrix::sparse(kGoods, kGoods, entries);
  problem.cost.assign(kGoods, 1.0);
  problem.lower.assign(kGoods, 0.0);
  problem = Solver(problem).problem();
  Random random(0);
  ScenarioList list;
  for (int s = 0; s < 600; ++s) {
    problem.row_lower.assign(kGoods, -1e-3);
    problem.row_lower[random.integer(0, kGoods - 1)] = 1.0;
    list.add(problem);
  }
  const Batch batch = solver_on(gpu, problem).solve_many(list.tables(), kAllOnGpu);
  expect_as_on_cpu(list, batch);
  EXPECT_GT(batch.report.on_gpu, 300U);
  EXPECT_LT(std::reduce(batch.steps.begin(), batch.steps.end()), 3 * 600);
}

TEST_P(OnGpu, TablesOnTheGpuGiveTheSameBitsThere) {
  Random random(1);
  const Problem problem = family_problem(1);
  const ScenarioList list = draw_scenarios(problem, 300, 0.1, random);
  ScenarioTables tables = list.tables();
  const Batch from_host = solver_on(gpu, problem).solve_many(tables, kAllOnGpu);
  tables.cost = send<double>(tables.cost);
  tables.row_upper = send<double>(tables.row_upper);
  EXPECT_TRUE(
      have_same_bits(fetch(solver_on(gpu, problem).solve_many(tables, kAllOnGpu)), from_host));
}

TEST_P(OnGpu, TakesFloatsByIndexAndTheLastOfARepeatedOne) {
  Random random(2);
  const Problem problem = family_problem(2);
  ScenarioList list;
  std::vector<int> columns;
  std::vector<double> costs;
  for (int s = 0; s < 300; ++s) {
    Problem scenario = problem;
    for (int k = 0; k < 6; ++k) {
      columns.push_back(random.integer(0, 9));
      scenario.cost[columns.back()] = costs.emplace_back(random.integer(1, 40) / 4.0);
    }
    list.add(scenario);
  }
  const Batch batch = fetch(
      solver_on(gpu, problem)
          .solve_many({.cost = send<float>(Table::of(costs, 300)), .columns = columns}, kAllOnGpu));
  expect_as_on_cpu(list, batch);
  EXPECT_GT(batch.report.on_gpu, 100U);
}

TEST_P(OnGpu, RefusesBadTablesByName) {
  Solver solver = solver_on(gpu, family_problem(1));
  std::vector<double> costs(5 * solver.problem().cost.size());
  Table on_host = Table::of(costs, 5);
  costs[3 * on_host.columns + 7] = costs.back() = NAN;
  const Table table = send<double>(on_host);
  expect_error([&] { solver.solve_many({table}, kAllOnGpu); }, "c, scenario 3, entry 7, is nan");
  expect_error([&] { solver.solve_many({table}); },
               "c is on a GPU, so the device must be \"cuda\"");
  on_host.is_on_gpu = true;
  expect_error([&] { solver.solve_many({on_host}, kAllOnGpu); }, "c is not on the first GPU");
}

TEST_P(OnGpu, AStopAtAnyPollLeavesRightAnswersAndASolverThatGoesOn) {
  Random random(2);
  const Problem problem = family_problem(2);
  const ScenarioList list = draw_scenarios(problem, 150, 0.0, random);
  Solver solver = solver_on(gpu, problem);
  solver.solve_many(list.tables(), kAllOnGpu);
  ScenarioTables on_gpu = list.tables();
  on_gpu.cost = send<double>(on_gpu.cost);
  for (int polls = 0; polls < 16; ++polls) {
    BatchOptions options = kAllOnGpu;
    options.on_poll = [left = polls](std::size_t) mutable { return left-- > 0; };
    const Batch batch = polls % 2 == 0 ? solver.solve_many(list.tables(), options)
                                       : fetch(solver.solve_many(on_gpu, options));
    for (std::size_t k = 0; k < list.problems.size(); ++k) {
      const Result result = result_at(batch, k);
      ASSERT_TRUE(result.status == Status::interrupted ? result.x.empty()
                                                       : is_proven(list.problems[k], result));
    }
    options.on_poll = [left = polls](std::size_t) mutable {
      return left-- > 0 ? true : throw std::logic_error("stop");
    };
    if (polls < 4) {
      EXPECT_THROW(solver.solve_many(list.tables(), options), std::logic_error);
    }
  }
  expect_as_on_cpu(list, solver.solve_many(list.tables(), kAllOnGpu));
}

INSTANTIATE_TEST_SUITE_P(, OnGpu, testing::Values("host", "cuda"),
                         [](const auto& each) { return each.param; });

class OnHostGpu : public testing::Test {
 protected:
  Batch solve(const BatchOptions& options = kAllOnGpu) {
    return solver_on(gpu, problem).solve_many(list.tables(), options);
  }

  Random random{1};
  const Problem problem = family_problem(1);
  const ScenarioList list = draw_scenarios(problem, 220, 0.05, random);
  const std::shared_ptr<HostGpu> gpu = std::make_shared<HostGpu>();
};

TEST_F(OnHostGpu, SeveralWarpsTakeTheSameStepsAsOne) {
  const Batch of_one = solve();
  gpu->warps = 3;
  const Batch of_three = solve();
  EXPECT_EQ(of_three.steps, of_one.steps);
  EXPECT_EQ(of_three.report.on_gpu, of_one.report.on_gpu);
  expect_as_on_cpu(list, of_three);
}

TEST_F(OnHostGpu, LittleMemoryAndMoreThreadsChangeNoBit) {
  const Batch whole = solve({.keep = kKeepAll, .threads = 1, .device = Device::cuda});
  const int launches = std::exchange(gpu->launches, 0);
  gpu->bytes = 3'000'000;
  EXPECT_TRUE(
      have_same_bits(solve({.keep = kKeepAll, .threads = 3, .device = Device::cuda}), whole));
  EXPECT_GT(gpu->launches, 3 * launches);
}

TEST_F(OnHostGpu, MakesDoWithLessIfAnotherTakesTheMemory) {
  const Batch whole = solve();
  gpu->bytes = 20'000'000;
  gpu->taken_unseen = 18'000'000;
  EXPECT_TRUE(have_same_bits(solve(), whole));
}

TEST_F(OnHostGpu, TooLittleMemoryIsAnErrorThatHoldsNone) {
  gpu->bytes = 400'000;
  Solver solver = solver_on(gpu, problem);
  expect_error([&] { solver.solve_many(list.tables(), kAllOnGpu); }, "the GPU is out of memory");
  EXPECT_EQ(gpu->free_bytes(), gpu->bytes);
  expect_as_on_cpu(list, solver.solve_many(list.tables(), {kKeepAll}));
}

TEST_F(OnHostGpu, ACoreThatIsTooLargeStaysOnTheCpu) {
  gpu->shared_bytes = 100;
  const Batch batch = solve();
  EXPECT_EQ(batch.report.on_gpu, 0U);
  expect_as_on_cpu(list, batch);
}

}  // namespace
}  // namespace smm::test
