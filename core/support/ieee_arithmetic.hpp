// The checker's exact sums, and every test for NaN or infinity, need IEEE arithmetic.
#pragma once

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__)
#error "smm needs IEEE arithmetic: compile it with -fno-fast-math after all other flags"
#endif

namespace smm {

/// Throws Error if the linker has given smm a std::isnan or the like from code with -ffast-math.
/// That can happen only where they are not inlined, as without optimisation.
void require_ieee_arithmetic();

}  // namespace smm
