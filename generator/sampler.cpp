#include "generator/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/surface/image/face_image.hpp"
#include "core/surface/image/frame_image.hpp"
#include "core/surface/steered_walk.hpp"

namespace smm {
namespace {

// An arm with less weight than this is in the exact direction only by rounding.
constexpr double kLeastLabel = 1e-7;

// Appends `count` zeros and returns them.
template <typename T>
std::span<T> extend(std::vector<T>& array, int count) {
  array.resize(array.size() + count);
  return std::span(array).last(count);
}

// A sampler takes the image of a state, and later records it with the exact direction as its label.
class FaceSampler {
 public:
  FaceSampler(const Field& field, const Face& face, Arena& arena)
      : field_(field), image_(field, face, arena) {}

  void look(Face& face) {
    image_.turn_to(face);
    image_.take(face);
    std::ranges::transform(image_.arms(), walls_.begin(), [&](const FaceImage::Arm& arm) {
      return arm.slot < 0 ? -1 : face.active().wall(arm.slot).id;
    });
  }

  void record(const Direction& exact, Samples& samples) {
    std::ranges::copy(image_.channels(),
                      extend(samples.images, field_.arms * kArmChannels).begin());
    const std::span<float> labels = extend(samples.labels, label_size(field_));
    const std::span<float> cosines = extend(samples.cosines, cosine_count(field_));
    const std::span<double* const> vectors = image_.vectors();
    // Each arm's products with all arms and then with the exact direction.
    std::array<double*, kMaxArms + 1> others{};
    *std::ranges::copy(vectors, others.begin()).out = exact.rates.data();
    const auto count = static_cast<int>(vectors.size());
    for (int k = 0; k < count; ++k) {
      std::array<double, kMaxArms + 1> products;
      kernels_.row_products(others.data(), count + 1, vectors[k],
                            static_cast<int>(exact.departure_room.size()), products.data());
      const std::span<float> row = cosines.subspan(k * (field_.arms + 1UL), field_.arms + 1);
      for (int l = 0; l < count; ++l) row[l] = static_cast<float>(products[l]);
      row.back() = static_cast<float>(products[count]);
      // Only an edge's own arm leaves its wall, and the face arm is orthogonal to all the others.
      const double weight =
          walls_[k] < 0 ? row.back() : exact.rates[walls_[k]] / image_.arms()[k].rate;
      labels[k] = weight > kLeastLabel ? static_cast<float>(weight) : 0.0F;
    }
  }

 private:
  const ArmKernels& kernels_ = arm_kernels();
  const Field& field_;
  FaceImage image_;
  std::array<int, kMaxArms> walls_{};  // That the arms leave; the exact rule moves their slots.
};

class FrameSampler {
 public:
  FrameSampler(const Field& field, const Face& face, Arena& arena)
      : field_(field), image_(field, face, arena) {}

  void look(const Face& face) { image_.take(face); }

  void record(const Direction& exact, Samples& samples) const {
    std::ranges::copy(image_.channels(), extend(samples.images, input_size(field_)).begin());
    image_.to_frame(exact.rates.data(), extend(samples.labels, label_size(field_)));
  }

 private:
  const Field& field_;
  FrameImage image_;
};

// Walks by the exact rule, and records at each state what the network would see there, taken
// before the exact direction exists, and then that direction.
// Invariant: between choices, every array of the samples holds the same states.
template <typename Sampler>
class Recorder final : public Steering {
 public:
  Recorder(const Field& field, const Face& face, std::uint64_t problem, int width, Samples& samples)
      : sampler_(field, face, arena_), problem_(problem), width_(width), samples_(samples) {}

  Choice choose(Face& face, Direction& direction) override {
    const int active = face.active().size();
    sampler_.look(face);
    const Choice choice = exact_rule_.choose(face, direction);
    if (choice != Choice::direction) return choice;
    sampler_.record(direction, samples_);
    record_state(face, direction, active);
    return choice;
  }

 private:
  void record_state(const Face& face, const Direction& exact, int active) {
    const int n = face.walls().dimension();
    face.write_point(extend(samples_.points, width_).first(n));
    const std::span<const double> scales = face.walls().matrix().column_scales();
    double squares = 0.0;
    for (int j = 0; j < n; ++j) squares += std::pow(exact.rates[j] * scales[j], 2);
    const std::span<float> direction = extend(samples_.directions, width_);
    const double to_unit = 1.0 / std::sqrt(squares);
    for (int j = 0; j < n; ++j)
      direction[j] = static_cast<float>(exact.rates[j] * scales[j] * to_unit);
    samples_.problems.push_back(problem_);
    samples_.steps.push_back(static_cast<std::int32_t>(face.clock()));
    samples_.dimensions.push_back(n);
    samples_.active_rows.push_back(active);
  }

  Arena arena_;
  Sampler sampler_;
  ExactRule exact_rule_;
  std::uint64_t problem_;
  int width_;
  Samples& samples_;
};

// One walk of a large problem can take minutes.
class Stoppable final : public Steering {
 public:
  Stoppable(Steering& steering, const StopRequest& should_stop)
      : steering_(steering), should_stop_(should_stop) {}

  Choice choose(Face& face, Direction& direction) override {
    if (should_stop_()) throw Stopped();
    return steering_.choose(face, direction);
  }

 private:
  Steering& steering_;
  const StopRequest& should_stop_;
};

template <typename Sampler>
void record(SteeredWalk& walk, std::span<const double> start, const Field& field,
            std::uint64_t problem, int width, Samples& samples, const StopRequest& should_stop) {
  Recorder<Sampler> recorder(field, walk.face(), problem, width, samples);
  Stoppable stoppable(recorder, should_stop);
  walk.run(start, stoppable);
}

}  // namespace

void sample_walk(const ProblemSource& source, std::uint64_t number, const Field& field,
                 Samples& samples, const StopRequest& should_stop) {
  Instance instance = source.draw(number);
  SteeredWalk walk(std::move(instance.problem));
  const int width = source.max_variables();
  switch (task_of(field).image) {
    case ImageKind::face:
      return record<FaceSampler>(walk, instance.start, field, number, width, samples, should_stop);
    case ImageKind::frame:
      return record<FrameSampler>(walk, instance.start, field, number, width, samples, should_stop);
  }
}

}  // namespace smm
