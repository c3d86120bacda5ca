// Usage: smm-image-cost VARIABLES FIELD, with FIELD as `smm info` prints it.
// Prints the median microseconds of one image over the states of exact walks on dense problems.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <string>
#include <vector>

#include "core/surface/image/face_image.hpp"
#include "core/surface/image/field_text.hpp"
#include "core/surface/image/frame_image.hpp"
#include "core/surface/steered_walk.hpp"
#include "generator/random_problems.hpp"

namespace smm {
namespace {

constexpr int kProblems = 100;
constexpr int kRowsPerVariable = 4;
// An image may take less time than reading the clock does.
constexpr int kRepeats = 10;

void take(FrameImage& image, Face& face) { image.take(face); }

void take(FaceImage& image, Face& face) {
  face.has_rising_arm();  // Turning the cross spoils the pricing.
  image.turn_to(face);
  image.take(face);
}

template <typename Image>
class Stopwatch final : public Steering {
 public:
  Stopwatch(const Field& field, const Face& face, std::vector<double>& times)
      : image_(field, face, arena_), times_(times) {}

  Choice choose(Face& face, Direction& direction) override {
    const auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < kRepeats; ++k) take(image_, face);
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    times_.push_back(time.count() / kRepeats);
    return ExactRule().choose(face, direction);
  }

 private:
  Arena arena_;
  Image image_;
  std::vector<double>& times_;
};

template <typename Image>
double median_time(int n, const Field& field) {
  std::vector<double> times;
  for (int seed = 0; seed < kProblems; ++seed) {
    Random random(seed);
    SteeredWalk walk(dense_problem(n, kRowsPerVariable * n, random));
    Stopwatch<Image> stopwatch(field, walk.face(), times);
    walk.run({}, stopwatch);
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

}  // namespace
}  // namespace smm

int main(int argc, char** argv) try {
  using namespace smm;
  const int n = argc == 3 ? std::stoi(argv[1]) : 0;
  if (n < 2) {
    fmt::print(stderr, "usage: smm-image-cost VARIABLES FIELD\n");
    return 2;
  }
  const Field field = parse_field(argv[2]);
  fmt::print("{}\n", field.kind == FieldKind::face ? median_time<FaceImage>(n, field)
                                                   : median_time<FrameImage>(n, field));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "smm-image-cost: {}\n", error.what());
  return 2;
}
