#include "datasets/answers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include "core/io/atomic_file.hpp"
#include "core/lp/kept_vectors.hpp"
#include "datasets/arrays.hpp"
#include "datasets/hdf5.hpp"

namespace smm {
namespace {

constexpr std::string_view kAnswersFormat = "smm-answers";
constexpr std::uint64_t kAnswersVersion = 1;
constexpr hsize_t kAnswersAChunk = 1 << 16;

using StatusText = std::array<char, 11>;

StatusText text_of(Status status) {
  StatusText text{};
  to_string(status).copy(text.data(), text.size());
  return text;
}

Status status_of(const StatusText& text) {
  for (int k = 0; k <= static_cast<int>(Status::interrupted); ++k) {
    if (text == text_of(static_cast<Status>(k))) return static_cast<Status>(k);
  }
  throw hdf5::Failure("the array \"status\" holds a text that is no status");
}

hdf5::Handle create_array(hid_t file, const char* name, hid_t type, const hdf5::Shape& shape,
                          const void* unwritten) {
  const hdf5::Handle properties = hdf5::checked_array_properties(shape, kAnswersAChunk);
  hdf5::check(H5Pset_fill_value(properties, type, unwritten));
  return hdf5::Handle(
      H5Dcreate2(file, name, type, hdf5::make_space(shape), H5P_DEFAULT, properties, H5P_DEFAULT));
}

void write_rows(hid_t array, std::size_t first, std::size_t count, const void* values) {
  const hdf5::Handle space(H5Dget_space(array));
  hdf5::Shape shape = hdf5::shape_of(space);
  shape[0] = count;
  if (std::ranges::count(shape, 0) > 0) return;
  hdf5::select_rows(space, first, count);
  hdf5::check(H5Dwrite(array, hdf5::Handle(H5Dget_type(array)), hdf5::make_space(shape), space,
                       H5P_DEFAULT, values));
}

[[noreturn]] void refuse_shape(const char* name) {
  throw hdf5::Failure(fmt::format("the array \"{}\" has the wrong shape", name));
}

hdf5::Shape shape_in(hid_t file, const char* name, std::size_t axes) {
  const hdf5::Handle array(H5Dopen2(file, name, H5P_DEFAULT));
  hdf5::Shape shape = hdf5::shape_of(hdf5::Handle(H5Dget_space(array)));
  if (shape.size() != axes) refuse_shape(name);
  return shape;
}

template <typename Values>
void read_whole(hid_t file, const char* name, hid_t type, Values&& values) {
  const hdf5::Handle array(H5Dopen2(file, name, H5P_DEFAULT));
  const auto count = H5Sget_simple_extent_npoints(hdf5::Handle(H5Dget_space(array)));
  if (count != std::ssize(values)) refuse_shape(name);
  if (count > 0) hdf5::check(H5Dread(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

}  // namespace

bool is_answers_file(const std::string& path) { return format_of(path) == kAnswersFormat; }

struct AnswerWriter::File {
  explicit File(const std::string& given) : path(given), target(given) {}

  std::string path;
  AtomicFile target;
  hdf5::Handle handle;
  std::map<std::string, hdf5::Handle> arrays;
};

AnswerWriter::AnswerWriter(const std::string& path, std::size_t count, const Matrix& matrix,
                           const Keep& keep)
    : file_(std::make_unique<File>(path)) {
  hdf5::explain(path, "cannot write", [&] {
    const hid_t file = file_->handle = hdf5::create_file(file_->target.draft_path());
    hdf5::write_text(file, "format", kAnswersFormat);
    hdf5::write_count(file, "format_version", kAnswersVersion);
    const auto create = [&](const char* name, hid_t type, const hdf5::Shape& shape,
                            const auto& unwritten) {
      file_->arrays[name] = create_array(file, name, type, shape, &unwritten);
    };
    const double none = std::numeric_limits<double>::quiet_NaN();
    create("status", hdf5::text_type(sizeof(StatusText)), {count}, text_of(Status::time_limit));
    create("objective", H5T_NATIVE_DOUBLE, {count}, none);
    create("steps", H5T_NATIVE_INT64, {count}, std::int64_t{0});
    create("binding", H5T_NATIVE_UINT64, {static_cast<hsize_t>(matrix.rows())}, std::uint64_t{0});
    for (const KeptVector& kind : kKeptVectors) {
      const hdf5::Shape shape{count, static_cast<hsize_t>(kind.length(matrix))};
      if (keep.*kind.is_kept) create(kind.name, H5T_NATIVE_DOUBLE, shape, none);
    }
  });
}

AnswerWriter::~AnswerWriter() = default;

void AnswerWriter::write(std::size_t first, const Batch& batch) {
  std::vector<StatusText> texts(batch.status.size());
  std::ranges::transform(batch.status, texts.begin(), text_of);
  hdf5::explain(file_->path, "cannot write", [&] {
    const auto write = [&](const char* name, const void* values) {
      if (file_->arrays.contains(name))
        write_rows(file_->arrays[name], first, texts.size(), values);
    };
    write("status", texts.data());
    write("objective", batch.objective.data());
    write("steps", batch.steps.data());
    for (const KeptVector& kind : kKeptVectors)
      write(kind.name, (batch.*kind.vectors).values().data());
  });
  file_->target.start_flushing();
}

void AnswerWriter::commit(std::span<const std::uint64_t> binding) {
  hdf5::explain(file_->path, "cannot write", [&] {
    write_rows(file_->arrays["binding"], 0, binding.size(), binding.data());
    for (auto& [name, array] : file_->arrays) array.close();
    file_->handle.close();
  });
  file_->target.commit();
}

StoredAnswers read_answers(const std::string& path, const Keep& keep) {
  return hdf5::explain(path, "cannot read", [&] {
    const hdf5::Handle file = hdf5::open_file(path);
    if (const std::uint64_t version = hdf5::read_count(file, "format_version");
        version != kAnswersVersion) {
      throw hdf5::Failure(fmt::format("it has format version {}, and this smm reads version {}",
                                      version, kAnswersVersion));
    }
    StoredAnswers answers;
    Batch& batch = answers.batch;
    std::vector<StatusText> texts(shape_in(file, "status", 1)[0]);
    read_whole(file, "status", hdf5::text_type(sizeof(StatusText)), texts);
    std::ranges::transform(texts, std::back_inserter(batch.status), status_of);
    batch.objective.resize(texts.size());
    read_whole(file, "objective", H5T_NATIVE_DOUBLE, batch.objective);
    batch.steps.resize(texts.size());
    read_whole(file, "steps", H5T_NATIVE_INT64, batch.steps);
    answers.binding.resize(shape_in(file, "binding", 1)[0]);
    read_whole(file, "binding", H5T_NATIVE_UINT64, answers.binding);
    for (const KeptVector& kind : kKeptVectors) {
      if (!(keep.*kind.is_kept)) continue;
      batch.*kind.vectors = Vectors(texts.size(), shape_in(file, kind.name, 2)[1]);
      read_whole(file, kind.name, H5T_NATIVE_DOUBLE, (batch.*kind.vectors).values());
    }
    return answers;
  });
}

}  // namespace smm
