#include "model/train/checkpoint.hpp"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "core/io/text_file.hpp"
#include "model/safetensors.hpp"
#include "model/train/packed_doubles.hpp"
#include "ranks/agreement.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Not a model's format, so that an unfinished run cannot be taken for a finished one.
constexpr const char* kFormat = "smm-checkpoint";
// Version 2 has no looks. Version 1 also has no fingerprint of the samples, and stands at the end
// of an epoch.
constexpr int kFormatVersion = 3;
constexpr const char* kEarlyPrefix = "looks.";
constexpr const char* kLatePrefix = "late_looks.";
constexpr std::size_t kRecordSize = 3;

StoredTensor as_tensor(const std::vector<float>& values) { return {{values.size()}, values}; }

std::vector<float> take_weights(Safetensors& file, const std::string& name, std::size_t count) {
  std::vector<float> values = std::move(file.tensors[name].values);
  if (values.size() != count) throw Error(fmt::format("tensor \"{}\" has the wrong size", name));
  return values;
}

template <typename Number>
void read_number(const std::string& text, Number& number) {
  std::from_chars(text.data(), text.data() + text.size(), number);
}

void put_looks(const ApexProgress& looks, const std::string& prefix, Safetensors& file) {
  if (looks.start.empty()) return;
  file.metadata[prefix + "start"] = looks.start;
  file.metadata[prefix + "steps"] = std::to_string(looks.steps);
  file.metadata[prefix + "validations"] = std::to_string(looks.validations);
  file.metadata[prefix + "least_loss"] = fmt::format("{}", looks.least_loss);
  file.tensors[prefix + "weights"] = as_tensor(looks.weights);
  file.tensors[prefix + "best_weights"] = as_tensor(looks.best_weights);
  file.tensors[prefix + "moments"] = pack_doubles(looks.moments);
}

ApexProgress take_looks(Safetensors& file, const std::string& prefix) {
  ApexProgress looks;
  looks.start = file.metadata[prefix + "start"];
  read_number(file.metadata[prefix + "steps"], looks.steps);
  read_number(file.metadata[prefix + "validations"], looks.validations);
  read_number(file.metadata[prefix + "least_loss"], looks.least_loss);
  looks.weights = std::move(file.tensors[prefix + "weights"].values);
  looks.best_weights = take_weights(file, prefix + "best_weights", looks.weights.size());
  looks.moments = unpack_doubles(file.tensors[prefix + "moments"].values);
  if (looks.steps < 0 || looks.validations < 0)
    throw Error("the checkpoint is damaged: a count is negative");
  return looks;
}

Checkpoint to_checkpoint(Safetensors file, const TrainingRun& run, std::size_t weights) {
  int version = 0;
  read_number(file.metadata["format_version"], version);
  if (file.metadata["format"] != kFormat || version < 1 || version > kFormatVersion) {
    throw Error("not a checkpoint of this version of smm");
  }
  if (file.metadata["run"] != run.settings || (version > 1 && file.metadata["data"] != run.data)) {
    throw Error("the checkpoint comes from another dataset, network, seed or [training] table");
  }
  Checkpoint checkpoint;
  checkpoint.early_looks = take_looks(file, kEarlyPrefix);
  checkpoint.late_looks = take_looks(file, kLatePrefix);
  if (!checkpoint.early_looks.start.empty() || !checkpoint.late_looks.start.empty()) {
    if (file.metadata["looks"] != run.looks)
      throw Error("the checkpoint's looks come from another dataset or [apex] table");
    if (file.metadata["steps"] == "0") return checkpoint;  // Only the looks are trained.
  }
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

void write_checkpoint(const std::string& path, const Checkpoint& checkpoint,
                      const TrainingRun& run) {
  Safetensors file;
  file.metadata = {{"format", kFormat},
                   {"format_version", std::to_string(kFormatVersion)},
                   {"run", run.settings},
                   {"data", run.data},
                   {"looks", run.looks},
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
  put_looks(checkpoint.early_looks, kEarlyPrefix, file);
  put_looks(checkpoint.late_looks, kLatePrefix, file);
  write_file(path, serialize(file));
}

Checkpoint read_checkpoint(const std::string& path, const TrainingRun& run, std::size_t weights) {
  const std::string bytes = read_bytes(path);
  try {
    return to_checkpoint(parse_safetensors(bytes), run, weights);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace

CheckpointFile::CheckpointFile(const TrainingJob& job, TrainingRun run, const Communicator& world)
    : path_(world.is_leader() ? job.checkpoint : ""), run_(std::move(run)) {
  std::string fault;
  try {
    if (std::error_code absent; std::filesystem::exists(job.checkpoint, absent))
      progress_ = read_checkpoint(job.checkpoint, run_, weight_count(job.start.layers));
  } catch (const Error& error) {
    fault = error.what();
    if (job.must_resume) throw Error(fault + "; leave out --resume to start anew");
  }
  Fingerprint weights;
  weights.add<float>(progress_.state.weights);
  weights.add<float>(progress_.early_looks.weights);
  weights.add<float>(progress_.late_looks.weights);
  if (!all_agree(world, weights)) {
    throw Error(fmt::format("{}: the ranks see different checkpoints here", job.checkpoint));
  }
  if (!fault.empty() && world.is_leader()) job.on_warning(set_aside(path_, fault));
}

void CheckpointFile::save() const {
  if (!path_.empty()) write_checkpoint(path_, progress_, run_);
}

}  // namespace smm
