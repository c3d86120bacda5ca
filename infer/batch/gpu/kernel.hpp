// All that a block of threads does: it takes scenarios until none is left, and solves each.
#pragma once

#include "infer/batch/gpu/check.hpp"
#include "infer/batch/gpu/walk.hpp"

namespace smm::gpu {

/// In place if it can be.
template <typename Block>
SMM_KERNEL const double* whole_vector(Block& block, const Input& input, int scenario,
                                      double* room) {
  const Numbers& given = input.given;
  if (given.data == nullptr) return input.own;
  if (input.indices == nullptr && !given.is_float && given.column_stride == 1)
    return static_cast<const double*>(given.data) + scenario * given.row_stride;
  if (input.indices == nullptr) {
    block.each(input.length, [&](int k) { room[k] = given.at(scenario, k); });
  } else {
    const int* const indices = input.indices + std::ptrdiff_t{scenario} * input.index_stride;
    block.each(input.length, [&](int k) { room[k] = input.own[k]; });
    block.sync();
    block.each(given.columns, [&](int k) {
      if (indices[k] >= 0) room[indices[k]] = given.at(scenario, k);
    });
  }
  block.sync();
  return room;
}

template <typename Block>
SMM_KERNEL void write_basis(Block& block, const Job& job, NonbasicWall* walls) {
  const Axis columns{job.columns, block.memory, block.shared};
  block.each(job.columns.count, [&](int j) {
    const double value = columns.value(j);
    walls[j] = {columns.wall(j), value > columns.lower(j) && value >= columns.upper(j) ? 1 : -1};
  });
}

template <typename Block>
SMM_KERNEL Outcome solve_scenario(Block& block, const Job& job, int number) {
  const auto vector = [&](int k) {
    return whole_vector(block, job.inputs[k], number, job.input_rooms[k].in(block.memory));
  };
  const ScenarioView scenario{vector(0), vector(1), vector(2), vector(3), vector(4)};
  const auto output = [&](int k, double* otherwise = nullptr) {
    const auto [kept, stride] = job.outputs[k];
    return kept != nullptr ? kept + number * stride : otherwise;
  };
  double* const x = output(kX, job.x.in(block.memory));
  double* const duals = output(kDuals, job.duals.in(block.memory));

  Reduction<Block> reduction(block, job, scenario);
  reduction.reduce();
  Walk<Block> walk(block, job, reduction.value_unit, reduction.cost_unit);
  for (bool is_refined = false; walk.run(); is_refined = true) {
    reduction.lift(x, duals);
    Check<Block> check(block, job, scenario, x, duals);
    if (check.proves_optimal(output(kActivities), output(kReducedCosts)))
      return {check.objective, walk.steps(), Ending::proven};
    if (is_refined) {
      write_basis(block, job, job.bases + std::ptrdiff_t{number} * job.columns.count);
      return {0.0, walk.steps(), Ending::refused};
    }
    reduction.find_residuals();
    walk.refine();
  }
  return {0.0, walk.steps(), Ending::unfinished};
}

template <typename Block>
SMM_KERNEL void solve_scenarios(Block& block, const Job& job) {
  for (int number = block.draw(*job.control); number < job.count;
       number = block.draw(*job.control)) {
    const Outcome outcome =
        block.is_stopped(*job.control) ? Outcome{} : solve_scenario(block, job, number);
    if (block.is_first()) job.outcomes[number] = outcome;
  }
}

}  // namespace smm::gpu
