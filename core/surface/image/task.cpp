#include "core/surface/image/task.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "smm/error.hpp"

namespace smm {
namespace {

// At this size one image takes 8 MB and a first layer of 256 units 2 GB.
constexpr double kMaxPoints = 1e6;
constexpr int kMaxDimension = 1000;

constexpr std::array kFaceSettings{FieldSetting{"arms", &Field::arms, 2, kMaxArms}};

constexpr std::array kFrameSettings{FieldSetting{"dimension", &Field::dimension, 2, kMaxPoints},
                                    FieldSetting{"density", &Field::density, 3, kMaxPoints},
                                    FieldSetting{"spacing", &Field::spacing, 1e-12, 1e12}};

void validate_face(const Field& field) {
  if (field.arms < 2 || field.arms > kMaxArms) {
    throw Error(fmt::format("field.arms must be from 2 to {}, not {}", kMaxArms, field.arms));
  }
}

void validate_frame(const Field& field) {
  if (field.dimension < 2 || field.dimension > kMaxDimension) {
    throw Error(fmt::format("field.dimension must be from 2 to {}, not {}", kMaxDimension,
                            field.dimension));
  }
  if (field.density < 3 || field.density % 2 == 0) {
    throw Error(fmt::format("field.density must be odd and at least 3, not {}", field.density));
  }
  if (!(field.spacing > 0.0) || !std::isfinite(field.spacing)) {
    throw Error(fmt::format("field.spacing must be positive and finite, not {}", field.spacing));
  }
  const double points = point_count(field);
  if (points > kMaxPoints) {
    throw Error(fmt::format(
        "a field of density {} in {} dimensions has {:.4g} points ({:.3g} GB an image), and the "
        "limit is {:.0f}: lower field.density, or use the face-aligned field",
        field.density, field.dimension, points, points * 2 * sizeof(float) / 1e9, kMaxPoints));
  }
}

SampleShape face_shape(const Field& field) {
  return {.views = field.arms,
          .inputs = kArmChannels,
          .outputs = kArmOutputs,
          .labels = field.arms,
          .cosine_rows = field.arms,
          .cosine_columns = field.arms + 1};
}

SampleShape frame_shape(const Field& field) {
  return {.inputs = 2 * static_cast<int>(point_count(field)),
          .outputs = field.dimension,
          .labels = field.dimension};
}

constexpr Task frame_task(FieldKind kind, std::string_view name) {
  return {.kind = kind,
          .name = name,
          .settings = kFrameSettings,
          .validate = validate_frame,
          .shape = frame_shape,
          .image = ImageKind::frame,
          .loss = Loss::cosine,
          .fixes_dimension = true,
          .snaps = true};
}

constexpr std::array kTasks{
    Task{.kind = FieldKind::face,
         .name = "face",
         .settings = kFaceSettings,
         .validate = validate_face,
         .shape = face_shape,
         .image = ImageKind::face,
         .loss = Loss::arms,
         .is_tunable = true},
    frame_task(FieldKind::cruciform, "cruciform"),
    frame_task(FieldKind::hypercubic, "hypercubic"),
};

static_assert(std::ranges::all_of(kTasks, [](const Task& task) {
  return &task == &kTasks.at(static_cast<std::size_t>(task.kind));
}));

}  // namespace

std::span<const Task> tasks() { return kTasks; }

}  // namespace smm
