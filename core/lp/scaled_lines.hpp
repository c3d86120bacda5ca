// A matrix as the sparse simplex holds it: K = [-A I], scaled, by rows and by columns.
#pragma once

#include <span>

#include "core/lp/lp_view.hpp"

namespace smm {

CompressedLines take_lines(std::size_t lines, std::size_t entries, Arena& arena);

/// `scales` has a place for each column and then each row, and `scratch` three for each column.
void find_column_scales(const RowSource& matrix, std::span<double> scales,
                        std::span<double> scratch);

/// Writes the rows of -A in those scales, without zeros. If it `finds_row_scales`, it first chooses
/// each so that the row has a length near 1.
void write_scaled_rows(const RowSource& matrix, std::span<double> scales, bool finds_row_scales,
                       const CompressedLines& rows);

/// From those rows, the columns of K.
void write_scaled_columns(const RowSource& matrix, const CompressedLines& rows,
                          const CompressedLines& columns);

}  // namespace smm
