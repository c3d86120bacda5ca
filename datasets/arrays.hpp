// Arrays of an HDF5 file that are no columns of samples: the data of a model's further parts.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace smm {

using ArrayShape = std::vector<std::uint64_t>;

/// Invariant: it has an axis, and as many values as `shape` says, the last axis running fastest.
struct StoredArray {
  ArrayShape shape;
  std::variant<std::vector<float>, std::vector<double>, std::vector<std::int32_t>,
               std::vector<std::int8_t>>
      values;
};

/// By name. In a dataset, each name begins with that of its part, as in "family_inputs".
using Arrays = std::map<std::string, StoredArray>;

/// Adds them, with checksums, to an open HDF5 file. Throws hdf5::Failure.
void write_arrays(std::int64_t file, const Arrays& arrays);

/// Reads arrays of numbers by name, from any HDF5 file. Every function throws Error with the file's
/// name. One thread at a time may use it.
class ArrayReader {
 public:
  explicit ArrayReader(std::string path);
  ~ArrayReader();

  const std::string& path() const { return path_; }
  std::vector<std::string> names() const;
  bool has(const std::string& name) const;
  ArrayShape shape(const std::string& name) const;
  /// An attribute of the file: empty, or 0, where there is none.
  std::string text(const char* attribute) const;
  std::uint64_t count(const char* attribute) const;
  /// Whether there is such a number or truth value, alone or as an array of one, and it is not 0.
  bool is_set(const std::string& name) const;

  /// All of an array, converted to one of the types of StoredArray.
  template <typename Number>
  std::vector<Number> read(const std::string& name) const;
  /// Likewise `count` places of its first axis.
  template <typename Number>
  std::vector<Number> read(const std::string& name, std::uint64_t first, std::uint64_t count) const;

 private:
  struct File;

  std::string path_;
  std::unique_ptr<File> file_;
};

/// The file's attribute `format`. Empty if it cannot be read, which its reader will then explain.
std::string format_of(const std::string& path);

}  // namespace smm
