#include "datasets/hdf5.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace smm::hdf5 {
namespace {

// Up to this many attributes stay in the root's header, which has a checksum.
constexpr unsigned kMaxCompactAttributes = 32;

Handle file_access() {
  prepare_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // The first format with virtual datasets, and with a checksum on every index.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  // Cluster file systems often have no locks, and no file is read before it is whole.
  check(H5Pset_file_locking(access, false, true));
  return access;
}

// HDF5 buries the system's message in a line of addresses and offsets.
std::string plain_cause(std::string_view cause) {
  constexpr std::string_view kSystemMessage = "error message = '";
  if (const std::size_t start = cause.find(kSystemMessage); start != std::string_view::npos) {
    cause.remove_prefix(start + kSystemMessage.size());
    return std::string(cause.substr(0, cause.find('\'')));
  }
  if (cause.starts_with("truncated file")) return "the file is cut off";
  if (cause.starts_with("file signature not found")) return "it is not an HDF5 file";
  if (cause.find("plugin") != std::string_view::npos) {
    return "an array has a compression that HDF5 itself lacks, such as LZF; use gzip";
  }
  if (cause.find("checksum") != std::string_view::npos) {
    return "the file is damaged: a checksum does not match";
  }
  return std::string(cause.substr(0, cause.find('\n')));
}

void write_attribute(hid_t file, const char* name, hid_t type, const Shape& shape,
                     const void* values) {
  const Handle attribute(H5Acreate2(file, name, type, make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, values));
}

[[noreturn]] void refuse_attribute(const char* name, const char* cause) {
  throw Failure(std::string("the attribute \"") + name + "\" " + cause);
}

Handle open_attribute(hid_t file, const char* name) {
  if (!has_attribute(file, name)) refuse_attribute(name, "is missing");
  return Handle(H5Aopen(file, name, H5P_DEFAULT));
}

std::size_t value_count(hid_t attribute) {
  return check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))));
}

}  // namespace

void prepare_library() {
  // At exit, HDF5 would try again to close a file that a full disk kept it from closing, and crash.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

void throw_failure() {
  std::string innermost = "HDF5 gave no cause";
  const auto note = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note, &innermost);
  throw Failure(plain_cause(innermost));
}

Handle create_file(const std::string& path) {
  const Handle access = file_access();
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  check(H5Pset_attr_phase_change(creation, kMaxCompactAttributes, kMaxCompactAttributes));
  return Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access));
}

Handle open_file(const std::string& path) {
  const Handle access = file_access();
  return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

Handle array_properties() {
  Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

Handle checked_array_properties(Shape shape, hsize_t numbers_a_chunk) {
  Handle properties = array_properties();
  const hsize_t size = std::reduce(shape.begin(), shape.end(), hsize_t{1}, std::multiplies());
  if (size == 0) return properties;
  shape[0] = std::clamp<hsize_t>(numbers_a_chunk / (size / shape[0]), 1, shape[0]);
  check(H5Pset_chunk(properties, static_cast<int>(shape.size()), shape.data()));
  check(H5Pset_fletcher32(properties));
  return properties;
}

Handle text_type(std::size_t bytes) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, bytes));
  check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Handle make_space(const Shape& shape) {
  if (shape.empty()) return Handle(H5Screate(H5S_SCALAR));
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

Shape shape_of(hid_t space) {
  Shape shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void select_rows(hid_t space, hsize_t first, hsize_t count) {
  Shape extent = shape_of(space);
  Shape start(extent.size(), 0);
  start.at(0) = first;
  extent.at(0) = count;
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
}

bool has_attribute(hid_t file, const char* name) { return check(H5Aexists(file, name)) > 0; }

void write_text(hid_t file, const char* name, std::string_view text) {
  std::string padded(text);
  if (padded.empty()) padded.push_back('\0');  // HDF5 has no text of length 0.
  write_attribute(file, name, text_type(padded.size()), {}, padded.data());
}

void write_count(hid_t file, const char* name, std::uint64_t count) {
  write_attribute(file, name, H5T_NATIVE_UINT64, {}, &count);
}

void write_counts(hid_t file, const char* name, std::span<const std::uint64_t> counts) {
  write_attribute(file, name, H5T_NATIVE_UINT64, {counts.size()}, counts.data());
}

std::string read_text(hid_t file, const char* name) {
  const Handle attribute = open_attribute(file, name);
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || value_count(attribute) != 1) {
    refuse_attribute(name, "is not text");
  }
  if (check(H5Tis_variable_str(type)) > 0) {  // As h5py writes it.
    char* characters = nullptr;
    check(H5Aread(attribute, type, &characters));
    std::string text = characters != nullptr ? characters : "";
    H5free_memory(characters);
    return text;
  }
  std::string text(H5Tget_size(type), '\0');
  check(H5Aread(attribute, type, text.data()));
  text.resize(std::min(text.size(), text.find('\0')));
  return text;
}

std::vector<std::uint64_t> read_counts(hid_t file, const char* name) {
  const Handle attribute = open_attribute(file, name);
  std::vector<std::uint64_t> counts(value_count(attribute));
  if (H5Tget_class(Handle(H5Aget_type(attribute))) != H5T_INTEGER || counts.empty()) {
    refuse_attribute(name, "is not a whole number");
  }
  check(H5Aread(attribute, H5T_NATIVE_UINT64, counts.data()));
  return counts;
}

std::uint64_t read_count(hid_t file, const char* name) {
  const std::vector<std::uint64_t> counts = read_counts(file, name);
  if (counts.size() != 1) refuse_attribute(name, "is not a single number");
  return counts.front();
}

}  // namespace smm::hdf5
