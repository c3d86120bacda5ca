// The MPS basis file.
#pragma once

#include <string>
#include <string_view>

#include "core/io/formats/source.hpp"
#include "smm/basis.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Whether the text opens as an MPS basis file does.
bool is_basis_file(std::string_view text);

/// Skips names that the problem lacks, with a warning, so the basis may be short or long. Throws
/// Error for a damaged file.
Basis parse_basis(Source& source, const Problem& problem);

/// The format pairs each basic column with an active row. Columns that are left over get a BS line.
/// Rows that are left over cannot be written, and read back as basic. Of the problem it needs
/// only the names.
std::string format_basis(const Basis& basis, const Problem& problem);

}  // namespace smm
