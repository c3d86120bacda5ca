#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace smm {

/// The checksum that HDF5's filter of this name appends to a chunk, of an even number of bytes. The
/// filter itself takes a sixth of the time of generating.
std::uint32_t fletcher32(std::span<const std::byte> bytes);

}  // namespace smm
