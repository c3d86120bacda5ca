// How a header and the arrays stand in an HDF5 file; docs/datasets.md describes it for users.
#pragma once

#include <cstdint>

#include "datasets/arrays.hpp"
#include "datasets/columns.hpp"
#include "datasets/hdf5.hpp"
#include "datasets/header.hpp"
#include "datasets/shards.hpp"

namespace smm {

/// All of a file's attributes.
struct Attributes {
  DatasetHeader header;
  std::uint64_t samples = 0;
  Shards shards;  ///< Without sizes where the file holds its samples itself.
};

/// Writes the further arrays and then the attributes.
void finish_file(hid_t file, const Attributes& attributes, const Arrays& further);

/// Throws hdf5::Failure for another format or version, and for values that cannot be.
Attributes read_attributes(hid_t file);

template <typename T>
hdf5::Shape array_shape(const Column<T>& column, hsize_t samples) {
  hdf5::Shape shape(column.shape.begin(), column.shape.end());
  shape.insert(shape.begin(), samples);
  return shape;
}

}  // namespace smm
