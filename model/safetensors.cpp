#include "model/safetensors.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <nlohmann/json.hpp>
#include <utility>

#include "smm/error.hpp"

namespace smm {
namespace {

static_assert(std::endian::native == std::endian::little, "safetensors is little-endian");

using Json = nlohmann::json;
using ByteRange = std::pair<std::uint64_t, std::uint64_t>;

constexpr std::size_t kLengthBytes = sizeof(std::uint64_t);
// Bounds the memory that parsing takes. A real header has a few kilobytes.
constexpr std::uint64_t kMaxHeaderBytes = 16 << 20;
constexpr const char* kMetadataKey = "__metadata__";

std::uint64_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

// Takes the header off the front of the bytes.
Json take_header(std::string_view& bytes) {
  if (bytes.empty()) throw Error("the file is empty");
  if (bytes.size() <= kLengthBytes || bytes[kLengthBytes] != '{') {
    throw Error("not a model: it does not begin like a safetensors file");
  }
  std::uint64_t length = 0;
  std::memcpy(&length, bytes.data(), kLengthBytes);
  bytes.remove_prefix(kLengthBytes);
  if (length > bytes.size()) throw Error("the file is cut off or damaged: its header has no end");
  if (length > kMaxHeaderBytes) {
    throw Error(fmt::format("its header has {} bytes; the limit is {}", length, kMaxHeaderBytes));
  }
  Json header = Json::parse(bytes.data(), bytes.data() + length, nullptr, false);
  if (!header.is_object()) throw Error("the file is damaged: its header is not valid JSON");
  bytes.remove_prefix(length);
  return header;
}

std::map<std::string, std::string> take_metadata(Json& object) {
  if (!object.is_object()) throw Error("the file is damaged: its metadata is not a table");
  std::map<std::string, std::string> metadata;
  for (auto& [key, value] : object.get_ref<Json::object_t&>()) {
    if (!value.is_string()) throw Error(fmt::format("metadata \"{:.80}\" is not text", key));
    metadata[key] = std::move(value.get_ref<std::string&>());
  }
  return metadata;
}

[[noreturn]] void fail(std::string_view tensor, std::string_view cause) {
  throw Error(fmt::format("tensor \"{:.80}\" {}", tensor, cause));
}

std::vector<std::uint64_t> counts(std::string_view name, const Json& entry, const char* key) {
  const auto list = entry.find(key);
  const auto is_count = [](const Json& item) { return item.is_number_unsigned(); };
  if (list == entry.end() || !list->is_array() ||
      !std::all_of(list->begin(), list->end(), is_count)) {
    fail(name, fmt::format("has no valid {}", key));
  }
  return list->get<std::vector<std::uint64_t>>();
}

ByteRange byte_range(std::string_view name, const Json& entry, std::size_t available) {
  const std::vector<std::uint64_t> offsets = counts(name, entry, "data_offsets");
  if (offsets.size() != 2 || offsets[0] > offsets[1]) fail(name, "has no valid data_offsets");
  if (offsets[1] > available) fail(name, "ends after the end of the file, which is cut off");
  return {offsets[0], offsets[1]};
}

StoredTensor read_tensor(std::string_view name, const Json& entry, std::string_view bytes) {
  const auto type = entry.find("dtype");
  if (type == entry.end() || *type != "F32") fail(name, "is not of type F32");
  StoredTensor tensor{counts(name, entry, "shape"), {}};
  double size = sizeof(float);  // A double cannot wrap round.
  for (const std::uint64_t extent : tensor.shape) size *= static_cast<double>(extent);
  if (size != static_cast<double>(bytes.size())) fail(name, "does not have the size of its shape");
  const auto stored = entry.find("crc32");
  if (stored != entry.end() && *stored != checksum(bytes)) {
    fail(name, "is damaged: it does not match its checksum");
  }
  tensor.values.resize(bytes.size() / sizeof(float));
  if (!bytes.empty()) std::memcpy(tensor.values.data(), bytes.data(), bytes.size());
  return tensor;
}

void require_exact_cover(std::vector<ByteRange> ranges, std::size_t size) {
  std::sort(ranges.begin(), ranges.end());
  std::uint64_t covered = 0;
  for (const auto& [begin, end] : ranges) {
    if (begin != covered) throw Error("the file is damaged: its tensors overlap or leave a gap");
    covered = end;
  }
  if (covered != size) throw Error("the file is damaged: bytes follow its last tensor");
}

}  // namespace

Safetensors parse_safetensors(std::string_view bytes) {
  Json header = take_header(bytes);
  auto& entries = header.get_ref<Json::object_t&>();
  Safetensors file;
  if (auto metadata = entries.extract(kMetadataKey))
    file.metadata = take_metadata(metadata.mapped());

  // Before any copy: overlapping tensors could take far more memory than the file does.
  std::vector<ByteRange> ranges;
  ranges.reserve(entries.size());
  for (const auto& [name, entry] : entries) ranges.push_back(byte_range(name, entry, bytes.size()));
  require_exact_cover(ranges, bytes.size());

  auto range = ranges.begin();
  for (const auto& [name, entry] : entries) {
    const auto [begin, end] = *range++;
    file.tensors[name] = read_tensor(name, entry, bytes.substr(begin, end - begin));
  }
  return file;
}

std::string serialize(const Safetensors& file) {
  Json header;
  header[kMetadataKey] = file.metadata;
  std::string data;
  for (const auto& [name, tensor] : file.tensors) {
    const std::string_view bytes(reinterpret_cast<const char*>(tensor.values.data()),
                                 tensor.values.size() * sizeof(float));
    Json& entry = header[name];
    entry["dtype"] = "F32";
    entry["shape"] = tensor.shape;
    entry["data_offsets"] = std::vector<std::uint64_t>{data.size(), data.size() + bytes.size()};
    entry["crc32"] = checksum(bytes);
    data += bytes;
  }
  std::string text = header.dump(-1, ' ', false, Json::error_handler_t::replace);
  text.append(-text.size() % kLengthBytes, ' ');  // Readers that map the file want aligned data.
  const std::uint64_t length = text.size();
  return std::string(reinterpret_cast<const char*>(&length), kLengthBytes) + text + data;
}

}  // namespace smm
