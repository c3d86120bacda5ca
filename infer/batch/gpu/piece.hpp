#pragma once

#include <thread>

#include "infer/batch/gpu/buffers.hpp"
#include "infer/batch/task_runner.hpp"
#include "smm/error.hpp"

namespace smm::gpu {

/// A run of scenarios.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// What a piece holds for each scenario.
struct PieceShape {
  std::size_t bytes() const {
    return sizeof(Outcome) + sizeof(double) * (sent + received) +
           sizeof(NonbasicWall) * core_columns;
  }
  std::size_t bytes_of(std::size_t scenarios) const {
    return sizeof(Control) + scenarios * bytes();
  }

  std::size_t sent = 0;      ///< Numbers, from the host
  std::size_t received = 0;  ///< and back to it.
  std::size_t core_columns = 0;
};

/// The memory of one job's scenarios, and that job while it runs.
class Piece {
 public:
  /// With room for so many scenarios.
  Piece(Gpu& gpu, Buffer& buffer, const PieceShape& shape, std::size_t room)
      : control(reinterpret_cast<Control*>(buffer.reserve(gpu, shape.bytes_of(room)))),
        outcomes(reinterpret_cast<Outcome*>(control + 1)),
        inputs(reinterpret_cast<double*>(outcomes + room)),
        outputs(inputs + room * shape.sent),
        bases(reinterpret_cast<NonbasicWall*>(outputs + room * shape.received)),
        gpu_(gpu) {}
  Piece(const Piece&) = delete;

  void launch(const Job& job) {
    const Control fresh{};
    gpu_.copy(control, &fresh, sizeof fresh);
    has_ended_ = gpu_.launch(job);
  }
  /// If the runner is stopped, so is the job.
  void wait(TaskRunner& runner) {
    while (is_running() && runner.goes_on()) std::this_thread::yield();
    ask_to_stop();
    wait();
  }
  void wait() {
    while (is_running()) std::this_thread::yield();
    has_ended_ = {};
  }
  void ask_to_stop() {
    const int yes = 1;
    if (is_running()) gpu_.copy(&control->is_stopped, &yes, sizeof yes);
  }

  Control* const control;
  Outcome* const outcomes;
  double* const inputs;
  double* const outputs;
  NonbasicWall* const bases;
  Range scenarios;

 private:
  bool is_running() const { return has_ended_ && !has_ended_(); }

  Gpu& gpu_;
  std::function<bool()> has_ended_;
};

/// After an exception, no kernel may go on with memory that the caller takes back.
struct Pieces {
  ~Pieces() {
    try {
      for (Piece& piece : both) piece.ask_to_stop();
      for (Piece& piece : both) piece.wait();
    } catch (const Error&) {
      // A GPU that has failed runs nothing.
    }
  }

  Piece both[2];
};

}  // namespace smm::gpu
