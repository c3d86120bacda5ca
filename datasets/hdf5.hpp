// The little of HDF5 that datasets need, with ownership and with errors as exceptions.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "smm/error.hpp"

namespace smm::hdf5 {

/// What HDF5 gave as the cause of a failure. `explain` adds the file's name.
class Failure : public Error {
 public:
  using Error::Error;
};

/// Keeps HDF5 from printing its error stack on this thread.
void prepare_library();

[[noreturn]] void throw_failure();

/// Passes on the result of an HDF5 call, unless it reports a failure.
template <typename Result>
Result check(Result result) {
  if (result < 0) throw_failure();
  return result;
}

/// Calls `work`, and turns a Failure into the Error "path: what: cause".
template <typename Work>
auto explain(const std::string& path, std::string_view what, const Work& work) {
  prepare_library();
  try {
    return work();
  } catch (const Failure& failure) {
    throw Error(path + ": " + std::string(what) + ": " + failure.what());
  }
}

/// Owns an HDF5 identifier of any kind. Invariant: it holds one reference to it, or is invalid.
class Handle {
 public:
  Handle() = default;
  /// Throws Failure for the result of a failed call.
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }

  /// Closing writes what HDF5 has held back. Unlike the destructor, this reports a failure.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

template <typename Number>
hid_t type_of() {
  if constexpr (std::is_same_v<Number, float>) return H5T_NATIVE_FLOAT;
  if constexpr (std::is_same_v<Number, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<Number, std::int8_t>) return H5T_NATIVE_INT8;
  if constexpr (std::is_same_v<Number, std::int32_t>) return H5T_NATIVE_INT32;
  if constexpr (std::is_same_v<Number, std::uint64_t>) return H5T_NATIVE_UINT64;
  return H5I_INVALID_HID;
}

using Shape = std::vector<hsize_t>;

Handle create_file(const std::string& path);
Handle open_file(const std::string& path);

/// Properties for a new array that leave out time stamps, so that equal data gives equal files.
Handle array_properties();
/// The same for an array of that shape, in chunks of about so many numbers, each with a checksum.
Handle checked_array_properties(Shape shape, hsize_t numbers_a_chunk);

/// Text has a fixed length: HDF5 keeps text of variable length in a heap without a checksum.
Handle text_type(std::size_t bytes);

Handle make_space(const Shape& shape);
Shape shape_of(hid_t space);
/// Narrows a space to `count` places of its first axis.
void select_rows(hid_t space, hsize_t first, hsize_t count);

bool has_attribute(hid_t file, const char* name);
void write_text(hid_t file, const char* name, std::string_view text);
void write_count(hid_t file, const char* name, std::uint64_t count);
void write_counts(hid_t file, const char* name, std::span<const std::uint64_t> counts);
std::string read_text(hid_t file, const char* name);
std::uint64_t read_count(hid_t file, const char* name);
std::vector<std::uint64_t> read_counts(hid_t file, const char* name);

}  // namespace smm::hdf5
