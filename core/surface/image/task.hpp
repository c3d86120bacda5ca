// What a network can be trained for. A new task is a FieldKind with its entry in task.cpp, and its
// own ImageKind and Loss: the compiler then names each switch that needs a case for them.
#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "core/surface/image/field.hpp"

namespace smm {

/// The kind of image. It decides how a sample is labelled and drawn, and which guide steers.
enum class ImageKind {
  face,   ///< FaceImage: a view per arm, labelled with the arm's weight in the exact direction.
  frame,  ///< FrameImage: one view of roof and floor, labelled with that direction in the frame.
};

/// What training minimises; docs/datasets.md has the formulas.
enum class Loss {
  arms,    ///< Which arm leads, which join it, and the cosine of their sum to the exact direction.
  cosine,  ///< Of the output to the label.
};

/// A member of Field that a task reads, under its name in configs, files and `smm info`.
struct FieldSetting {
  std::string_view name;
  std::variant<int Field::*, double Field::*> member;
  double low;  ///< What a config may give, before the task's own check.
  double high;
};

/// The numbers of one sample. The network maps each view of an image to its own outputs.
struct SampleShape {
  int views = 1;
  int inputs = 0;   ///< A view.
  int outputs = 0;  ///< A view.
  int labels = 0;
  int cosine_rows = 0;  ///< Of Samples::cosines, which only some losses need.
  int cosine_columns = 0;
};

struct Task {
  FieldKind kind;
  std::string_view name;
  std::span<const FieldSetting> settings;  ///< In the order of field_text.
  void (*validate)(const Field&);
  SampleShape (*shape)(const Field&);  ///< Of a valid field.
  ImageKind image;
  Loss loss;
  bool fixes_dimension = false;  ///< It takes only problems of Field::dimension variables.
  bool snaps = false;            ///< Options::snap has a meaning for it.
  bool is_tunable = false;
};

/// In the order of FieldKind.
std::span<const Task> tasks();

inline const Task& task_of(const Field& field) {
  return tasks()[static_cast<std::size_t>(field.kind)];
}

/// Throws Error, naming the setting as "field.NAME", if one is out of range or the image could not
/// fit.
inline void validate(const Field& field) { task_of(field).validate(field); }

inline SampleShape shape_of(const Field& field) { return task_of(field).shape(field); }
inline int view_count(const Field& field) { return shape_of(field).views; }
inline int input_size(const Field& field) { return shape_of(field).inputs; }
inline int output_size(const Field& field) { return shape_of(field).outputs; }
inline int label_size(const Field& field) { return shape_of(field).labels; }

inline int cosine_count(const Field& field) {
  const SampleShape shape = shape_of(field);
  return shape.cosine_rows * shape.cosine_columns;
}

}  // namespace smm
