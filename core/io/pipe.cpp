#include "core/io/pipe.hpp"

#include <fcntl.h>
#include <poll.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <thread>

#include "core/io/atomic_file.hpp"
#include "core/io/descriptor.hpp"
#include "core/support/stop_scope.hpp"

namespace smm {
namespace {

// A signal that comes just before a wait, or goes to another thread, does not end it.
constexpr int kLongestWaitMilliseconds = 50;

// A failure is left for the read or write to report.
void wait_for(int descriptor, short event) {
  pollfd request{descriptor, event, 0};
  while (true) {
    const int ready = ::poll(&request, 1, kLongestWaitMilliseconds);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return;
    check_stop();
  }
}

int open_for_writing(const std::string& path) {
  while (true) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0 || errno != ENXIO) return descriptor;
    check_stop();
    std::this_thread::sleep_for(std::chrono::milliseconds(kLongestWaitMilliseconds));
  }
}

}  // namespace

bool is_pipe(const std::string& path) {
  std::error_code absent;
  return std::filesystem::is_fifo(path, absent);
}

void wait_for_input(int descriptor) { wait_for(descriptor, POLLIN); }

void write_to_pipe(const std::string& path, std::string_view bytes) {
  const Descriptor pipe(open_for_writing(path));
  if (!pipe.is_open()) fail_to_write(path);
  while (!bytes.empty()) {
    wait_for(pipe.number(), POLLOUT);
    const ssize_t count = ::write(pipe.number(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) fail_to_write(path);
    if (count <= 0) continue;
    bytes.remove_prefix(static_cast<std::size_t>(count));
    poll_stop(static_cast<std::size_t>(count));
  }
}

}  // namespace smm
