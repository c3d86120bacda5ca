#include "datasets/arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/support/memory.hpp"
#include "datasets/hdf5.hpp"

namespace smm {
namespace {

constexpr std::string_view kCannotRead = "cannot read";
constexpr hsize_t kNumbersAChunk = 1 << 17;

template <typename Number>
void write_array(hid_t file, const std::string& name, const hdf5::Shape& shape,
                 const std::vector<Number>& values) {
  const hdf5::Handle properties = hdf5::checked_array_properties(shape, kNumbersAChunk);
  const hid_t type = hdf5::type_of<Number>();
  hdf5::Handle array(H5Dcreate2(file, name.c_str(), type, hdf5::make_space(shape), H5P_DEFAULT,
                                properties, H5P_DEFAULT));
  if (!values.empty())
    hdf5::check(H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  array.close();
}

hdf5::Handle open_array(hid_t file, const std::string& name) {
  if (hdf5::check(H5Lexists(file, name.c_str(), H5P_DEFAULT)) == 0)
    throw hdf5::Failure(fmt::format("the array \"{}\" is missing", name));
  hdf5::Handle array(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const H5T_class_t kind = H5Tget_class(hdf5::Handle(H5Dget_type(array)));
  if ((kind != H5T_INTEGER && kind != H5T_FLOAT) ||
      hdf5::shape_of(hdf5::Handle(H5Dget_space(array))).empty())
    throw hdf5::Failure(fmt::format("\"{}\" is not an array of numbers", name));
  return array;
}

}  // namespace

void write_arrays(std::int64_t file, const Arrays& arrays) {
  for (const auto& entry : arrays) {
    const hdf5::Shape shape(entry.second.shape.begin(), entry.second.shape.end());
    std::visit([&](const auto& values) { write_array(file, entry.first, shape, values); },
               entry.second.values);
  }
}

struct ArrayReader::File {
  hdf5::Handle handle;
};

ArrayReader::ArrayReader(std::string path)
    : path_(std::move(path)), file_(std::make_unique<File>()) {
  hdf5::explain(path_, kCannotRead, [&] {
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path_, error);
    if (error) throw hdf5::Failure(error.message());
    if (!is_regular_file(status)) throw hdf5::Failure("it is a folder or a pipe, not a file");
    file_->handle = hdf5::open_file(path_);
  });
}

ArrayReader::~ArrayReader() = default;

std::vector<std::string> ArrayReader::names() const {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  hdf5::explain(path_, kCannotRead, [&] {
    hdf5::check(H5Literate(file_->handle, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
  });
  return names;
}

bool ArrayReader::has(const std::string& name) const {
  return std::ranges::count(names(), name) > 0;
}

ArrayShape ArrayReader::shape(const std::string& name) const {
  return hdf5::explain(path_, kCannotRead, [&] {
    const hdf5::Shape shape =
        hdf5::shape_of(hdf5::Handle(H5Dget_space(open_array(file_->handle, name))));
    return ArrayShape(shape.begin(), shape.end());
  });
}

std::string ArrayReader::text(const char* attribute) const {
  return hdf5::explain(path_, kCannotRead, [&] {
    return hdf5::has_attribute(file_->handle, attribute) ? hdf5::read_text(file_->handle, attribute)
                                                         : "";
  });
}

std::uint64_t ArrayReader::count(const char* attribute) const {
  return hdf5::explain(path_, kCannotRead, [&] {
    return hdf5::has_attribute(file_->handle, attribute)
               ? hdf5::read_count(file_->handle, attribute)
               : 0;
  });
}

std::string format_of(const std::string& path) try {
  return ArrayReader(path).text("format");
} catch (const Error&) {
  return {};
}

bool ArrayReader::is_set(const std::string& name) const {
  return has(name) && hdf5::explain(path_, kCannotRead, [&] {
           const hdf5::Handle array(H5Dopen2(file_->handle, name.c_str(), H5P_DEFAULT));
           if (H5Sget_simple_extent_npoints(hdf5::Handle(H5Dget_space(array))) != 1)
             throw hdf5::Failure(fmt::format("\"{}\" must be a single 0 or 1", name));
           double value = 0.0;
           hdf5::check(H5Dread(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, &value));
           return value != 0.0;
         });
}

template <typename Number>
std::vector<Number> ArrayReader::read(const std::string& name) const {
  return read<Number>(name, 0, shape(name).front());
}

template <typename Number>
std::vector<Number> ArrayReader::read(const std::string& name, std::uint64_t first,
                                      std::uint64_t count) const {
  return hdf5::explain(path_, kCannotRead, [&] {
    const hdf5::Handle array = open_array(file_->handle, name);
    const hdf5::Handle space(H5Dget_space(array));
    hdf5::Shape shape = hdf5::shape_of(space);
    if (first > shape[0] || count > shape[0] - first)
      throw hdf5::Failure(fmt::format("the array \"{}\" is too short", name));
    shape[0] = count;
    double size = 1.0;
    for (const hsize_t axis : shape) size *= static_cast<double>(axis);
    if (!fits_in_memory(size * sizeof(Number)))
      throw hdf5::Failure(fmt::format("the array \"{}\" does not fit in memory", name));
    std::vector<Number> values(static_cast<std::size_t>(size));
    if (values.empty()) return values;
    hdf5::select_rows(space, first, count);
    hdf5::check(H5Dread(array, hdf5::type_of<Number>(), hdf5::make_space(shape), space, H5P_DEFAULT,
                        values.data()));
    return values;
  });
}

template std::vector<float> ArrayReader::read(const std::string&) const;
template std::vector<double> ArrayReader::read(const std::string&) const;
template std::vector<std::int32_t> ArrayReader::read(const std::string&) const;
template std::vector<std::int8_t> ArrayReader::read(const std::string&) const;
template std::vector<double> ArrayReader::read(const std::string&, std::uint64_t,
                                               std::uint64_t) const;

}  // namespace smm
