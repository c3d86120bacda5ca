#include "core/support/instruction_set.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace smm {
namespace {

InstructionSet supported() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2")) {
    return InstructionSet::baseline;
  }
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#else
  return InstructionSet::baseline;
#endif
}

InstructionSet allowed() {
  const char* setting = std::getenv("SMM_VECTORS");
  const std::string_view cap = setting != nullptr ? setting : "";
  if (cap == "baseline") return InstructionSet::baseline;
  return cap == "avx2" ? InstructionSet::avx2 : InstructionSet::avx512;
}

}  // namespace

InstructionSet widest_instruction_set() {
  static const InstructionSet widest = std::min(supported(), allowed());
  return widest;
}

}  // namespace smm
