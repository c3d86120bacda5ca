#include "model/train/batch_stream.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "datasets/data_fingerprint.hpp"
#include "ranks/agreement.hpp"

namespace smm {
namespace {

void append_one(const std::vector<float>& from, std::size_t place, std::size_t samples,
                std::vector<float>& to) {
  const std::size_t size = from.size() / samples;
  to.insert(to.end(), from.data() + place * size, from.data() + (place + 1) * size);
}

}  // namespace

// Multiples of the golden ratio spread evenly, so even a few problems split in the right shares.
bool Split::holds(std::uint64_t problem) const {
  const double fraction = static_cast<double>(problem * 0x9e3779b97f4a7c15) * 0x1p-64;
  return (fraction < validation_share) == is_validation;
}

BatchStream::BatchStream(DatasetReader& reader, Split split, Random random,
                         const Communicator& world, std::size_t pool_bytes)
    : reader_(reader),
      split_(split),
      random_(random),
      block_size_(samples_per_block(reader.header())),
      pool_size_(pool_bytes / bytes_per_sample(reader.header(), Columns::training)) {
  std::vector<std::uint64_t> all((reader.size() + block_size_ - 1) / block_size_);
  std::iota(all.begin(), all.end(), std::uint64_t{0});
  random_.shuffle(std::span(all));
  for (std::size_t k = world.rank(); k < all.size(); k += world.size()) blocks_.push_back(all[k]);
}

bool BatchStream::next(std::size_t size, Samples& batch) {
  clear(batch);
  while (batch.size() < size) {
    while (places_.empty() && !blocks_.empty()) refill();
    if (places_.empty()) break;
    const std::size_t place = places_.back();
    places_.pop_back();
    append_one(pool_.images, place, pool_.size(), batch.images);
    append_one(pool_.labels, place, pool_.size(), batch.labels);
    append_one(pool_.cosines, place, pool_.size(), batch.cosines);
    batch.problems.push_back(pool_.problems[place]);
  }
  return batch.size() > 0;
}

void BatchStream::refill() {
  clear(pool_);
  do {
    const std::uint64_t first = blocks_.back() * block_size_;
    blocks_.pop_back();
    reader_.read(first, std::min(block_size_, reader_.size() - first), Columns::training, pool_);
  } while (!blocks_.empty() && pool_.size() + block_size_ <= pool_size_);
  for (std::size_t place = 0; place < pool_.size(); ++place) {
    if (split_.holds(pool_.problems[place])) places_.push_back(place);
  }
  random_.shuffle(std::span(places_));
}

Census take_census(DatasetReader& reader, Split split, const Communicator& world,
                   const StopRequest& should_stop) {
  // The blocks' fingerprints are added up in pieces so short that the sums are exact in any order.
  std::array<double, 4> pieces{};
  const std::uint64_t block_size = samples_per_block(reader.header());
  double count = 0.0;
  Samples block;
  for (std::uint64_t first = world.rank() * block_size; first < reader.size() && !should_stop();
       first += world.size() * block_size) {
    clear(block);
    reader.read(first, std::min(block_size, reader.size() - first), Columns::training, block);
    for (const std::uint64_t problem : block.problems) count += split.holds(problem) ? 1.0 : 0.0;
    Fingerprint fingerprint;
    fingerprint.add_number(first);
    add_samples(fingerprint, reader.header(), block);
    for (std::size_t k = 0; k < pieces.size(); ++k)
      pieces[k] += static_cast<std::uint16_t>(fingerprint.value() >> (16 * k));
  }
  if (is_stopping(world, should_stop)) throw Stopped();
  world.sum(pieces);
  Census census{static_cast<std::uint64_t>(world.sum(count)), {}};
  census.content.add<double>(pieces);
  return census;
}

}  // namespace smm
