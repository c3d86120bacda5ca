#pragma once

#include <gtest/gtest.h>

#include <array>
#include <string>

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"
#include "core/support/random.hpp"

namespace smm::test {

/// A test that runs once per instruction set, and is skipped for those that the processor lacks.
class OnEachInstructionSet : public ::testing::TestWithParam<InstructionSet> {
 public:
  static auto all() {
    return ::testing::Values(InstructionSet::baseline, InstructionSet::avx2,
                             InstructionSet::avx512);
  }

  static std::string name(const ::testing::TestParamInfo<InstructionSet>& info) {
    return std::array{"baseline", "avx2", "avx512"}.at(static_cast<std::size_t>(info.param));
  }

 protected:
  void SetUp() override {
    if (GetParam() > widest_instruction_set()) GTEST_SKIP() << "this processor lacks the set";
  }

  /// Aligned, as the solver's arrays are.
  std::span<double> draw(int count, double low = -1.0, double high = 1.0) {
    const std::span<double> values = arena.take<double>(count);
    for (double& value : values) value = random.uniform(low, high);
    return values;
  }

  Arena arena;
  Random random{1};
};

}  // namespace smm::test
