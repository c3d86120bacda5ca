#include "model/train/checkpoint.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "core/support/atomic_file.hpp"
#include "core/support/text_file.hpp"
#include "model/safetensors.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Not a model's format, so that an unfinished run cannot be taken for a finished one.
constexpr const char* kFormat = "smm-checkpoint";
constexpr const char* kFormatVersion = "2";
// It has no fingerprint of the samples, and stands at the end of an epoch.
constexpr const char* kFirstVersion = "1";
constexpr std::size_t kRecordSize = 3;

StoredTensor as_tensor(const std::vector<float>& values) { return {{values.size()}, values}; }

std::vector<float> take_weights(Safetensors& file, const char* name, std::size_t count) {
  std::vector<float> values = std::move(file.tensors[name].values);
  if (values.size() != count) throw Error(fmt::format("tensor \"{}\" has the wrong size", name));
  return values;
}

template <typename Number>
void read_number(const std::string& text, Number& number) {
  std::from_chars(text.data(), text.data() + text.size(), number);
}

Checkpoint to_checkpoint(Safetensors file, const TrainingRun& run, std::size_t weights) {
  const std::string& version = file.metadata["format_version"];
  if (file.metadata["format"] != kFormat ||
      (version != kFormatVersion && version != kFirstVersion)) {
    throw Error("not a checkpoint of this version of smm");
  }
  if (file.metadata["run"] != run.settings ||
      (version != kFirstVersion && file.metadata["data"] != run.data)) {
    throw Error("the checkpoint comes from another dataset, network, seed or [training] table");
  }
  Checkpoint checkpoint;
  checkpoint.state = {take_weights(file, "weights", weights),
                      take_weights(file, "gradient_means", weights),
                      take_weights(file, "gradient_squares", weights)};
  checkpoint.best_weights = take_weights(file, "best_weights", weights);
  const std::vector<float>& records = file.tensors["history"].values;
  for (std::size_t k = 0; k + kRecordSize <= records.size(); k += kRecordSize) {
    checkpoint.history.push_back({records[k], records[k + 1], records[k + 2]});
  }
  read_number(file.metadata["steps"], checkpoint.state.steps);
  read_number(file.metadata["epoch_samples"], checkpoint.epoch_samples);
  read_number(file.metadata["epoch_loss"], checkpoint.epoch_loss);
  if (checkpoint.state.steps <= 0 ||
      (checkpoint.history.empty() && !(checkpoint.epoch_samples > 0))) {
    throw Error("the checkpoint is damaged: it records no step");
  }
  return checkpoint;
}

}  // namespace

void write_checkpoint(const std::string& path, const Checkpoint& checkpoint,
                      const TrainingRun& run) {
  Safetensors file;
  file.metadata = {{"format", kFormat},
                   {"format_version", kFormatVersion},
                   {"run", run.settings},
                   {"data", run.data},
                   {"epoch_samples", fmt::format("{}", checkpoint.epoch_samples)},
                   {"epoch_loss", fmt::format("{}", checkpoint.epoch_loss)},
                   {"steps", std::to_string(checkpoint.state.steps)}};
  file.tensors["weights"] = as_tensor(checkpoint.state.weights);
  file.tensors["gradient_means"] = as_tensor(checkpoint.state.gradient_means);
  file.tensors["gradient_squares"] = as_tensor(checkpoint.state.gradient_squares);
  file.tensors["best_weights"] = as_tensor(checkpoint.best_weights);
  StoredTensor& history = file.tensors["history"];
  history.shape = {checkpoint.history.size(), kRecordSize};
  for (const EpochRecord& record : checkpoint.history) {
    history.values.insert(history.values.end(),
                          {record.training_loss, record.validation_loss, record.cosine});
  }
  write_file(path, serialize(file));
}

Checkpoint read_checkpoint(const std::string& path, const TrainingRun& run, std::size_t weights) {
  const std::string bytes = read_bytes(path);
  try {
    return to_checkpoint(parse_safetensors(bytes), run, weights);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}; leave out --resume to start anew", path, error.what()));
  }
}

}  // namespace smm
