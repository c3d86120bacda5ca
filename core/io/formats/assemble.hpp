#pragma once

#include <optional>
#include <span>

#include "smm/matrix.hpp"

namespace smm {

/// The matrix of these entries, dense where that takes less memory. Repeats add up.
Matrix assemble(int rows, int columns, std::span<const Matrix::Entry> entries);

/// The index of the first entry that repeats an earlier one, given the matrix made of them.
std::optional<std::size_t> first_repeat(const Matrix& matrix,
                                        std::span<const Matrix::Entry> entries);

}  // namespace smm
