// To be included before anything else by each file that uses LibTorch.
#pragma once

// LibTorch 1.13 uses vectors of types that are not yet complete. Clang, and so clang-tidy, refuses
// that where libstdc++ makes std::vector constexpr, so leave that out for <vector> alone. The
// renamed function is one that <string> has already declared constexpr.
#ifdef __clang__
#include <string>
#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 __fill_bits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
#endif
