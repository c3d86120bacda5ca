#include "datasets/schema.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/surface/image/field_text.hpp"

namespace smm {
namespace {

constexpr std::string_view kFormat = "smm-dataset";
// Bounds the memory that one sample can claim.
constexpr std::uint64_t kMaxWidth = 10'000'000;

void check_format(hid_t file) {
  const std::string format =
      hdf5::has_attribute(file, "format") ? hdf5::read_text(file, "format") : "";
  if (format == "smm-family-dataset" || format == "smm-scenarios")
    throw hdf5::Failure(
        "it holds scenarios, which are for smm solve, or for a config that learns their family");
  if (format != kFormat) {
    throw hdf5::Failure("it is an HDF5 file, but not one from smm generate");
  }
  const std::uint64_t version = hdf5::read_count(file, "format_version");
  if (version < 1 || version > kDatasetFormatVersion) {
    throw hdf5::Failure(fmt::format("it has format version {}, and this smm reads versions 1 to {}",
                                    version, kDatasetFormatVersion));
  }
}

Field read_field(hid_t file) {
  try {
    return parse_field(hdf5::read_text(file, "field"));
  } catch (const Error& error) {
    throw hdf5::Failure(error.what());
  }
}

Shards read_shards(hid_t file, std::uint64_t samples) {
  if (!hdf5::has_attribute(file, "shard_sizes")) return {};
  Shards shards{hdf5::read_text(file, "shard_prefix"), hdf5::read_counts(file, "shard_sizes")};
  if (std::accumulate(shards.sizes.begin(), shards.sizes.end(), std::uint64_t{0}) < samples) {
    throw hdf5::Failure("its shards hold fewer samples than it claims");
  }
  return shards;
}

}  // namespace

void finish_file(hid_t file, const Attributes& attributes, const Arrays& further) {
  const DatasetHeader& header = attributes.header;
  write_arrays(file, further);
  hdf5::write_text(file, "format", kFormat);
  hdf5::write_count(file, "format_version", kDatasetFormatVersion);
  hdf5::write_text(file, "field", field_text(header.field));
  hdf5::write_count(file, "width", header.width);
  hdf5::write_count(file, "seed", header.seed);
  hdf5::write_count(file, "samples", attributes.samples);
  hdf5::write_text(file, "config", header.config);
  hdf5::write_text(file, "config_path", header.config_path);
  if (!header.problem_files.empty()) hdf5::write_text(file, "problem_files", header.problem_files);
  if (attributes.shards.sizes.empty()) return;
  hdf5::write_text(file, "shard_prefix", attributes.shards.prefix);
  hdf5::write_counts(file, "shard_sizes", attributes.shards.sizes);
}

Attributes read_attributes(hid_t file) {
  check_format(file);
  const std::uint64_t width = hdf5::read_count(file, "width");
  if (width == 0 || width > kMaxWidth) {
    throw hdf5::Failure(fmt::format("its width is {}, not from 1 to {}", width, kMaxWidth));
  }
  const std::uint64_t samples = hdf5::read_count(file, "samples");
  return {
      {read_field(file), static_cast<int>(width), hdf5::read_count(file, "seed"),
       hdf5::read_text(file, "config"), hdf5::read_text(file, "config_path"),
       hdf5::has_attribute(file, "problem_files") ? hdf5::read_text(file, "problem_files") : ""},
      samples,
      read_shards(file, samples)};
}

}  // namespace smm
