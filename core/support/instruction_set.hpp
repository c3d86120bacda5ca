#pragma once

namespace smm {

/// What the kernels are compiled for, narrowest first. `baseline` is the compiler's own target.
enum class InstructionSet { baseline, avx2, avx512 };

/// The widest set that this processor has. The environment variable SMM_VECTORS (`baseline` or
/// `avx2`) caps it. Highway's own dispatch is not used: loading its library calibrates a timer,
/// which takes longer than all the rest of a small `smm solve`.
InstructionSet widest_instruction_set();

/// Calls the maker for `set`, or the next narrower one that was compiled.
template <typename Table>
const Table& kernels_for(InstructionSet set, const Table* (*baseline)(), const Table* (*avx2)(),
                         const Table* (*avx512)()) {
  if (set >= InstructionSet::avx512 && avx512 != nullptr) return *avx512();
  if (set >= InstructionSet::avx2 && avx2 != nullptr) return *avx2();
  return *baseline();
}

}  // namespace smm
