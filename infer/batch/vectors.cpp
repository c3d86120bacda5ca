// The memory of a batch's kept vectors.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <limits>
#include <new>

#include "smm/batch.hpp"

namespace smm {
namespace {

constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();
// From this size, malloc too would ask the system for new pages.
constexpr std::size_t kMappedBytes = std::size_t{32} << 20U;

// Shows one small file of NaN again and again, in pages that are copied when they are written to.
// Returns the part that it has filled.
std::span<double> map_absent([[maybe_unused]] std::span<double> values) {
#ifdef MFD_CLOEXEC
  const std::vector<double> pattern(std::size_t{1} << 19U, kAbsent);
  const std::size_t bytes = pattern.size() * sizeof(double);
  void* start = values.data();
  std::size_t room = values.size_bytes();
  if (std::align(sysconf(_SC_PAGESIZE), bytes, start, room) == nullptr) return values.first(0);
  const std::span aligned(static_cast<double*>(start), room / sizeof(double));
  const int file = memfd_create("smm", MFD_CLOEXEC);
  std::size_t done = 0;
  if (std::cmp_equal(write(file, pattern.data(), bytes), bytes)) {
    while (done + pattern.size() <= aligned.size() &&
           mmap(&aligned[done], bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED, file, 0) !=
               MAP_FAILED)
      done += pattern.size();
  }
  close(file);
  return aligned.first(done);
#else
  return values.first(0);
#endif
}

}  // namespace

// Not on huge pages: a virtual machine gives free ones back to its host, and a first write to them
// then takes longer than the solves.
Vectors::Vectors(std::size_t count, std::size_t length) : count_(count), length_(length) {
  const std::size_t bytes = count * length * sizeof(double);
  if (bytes < kMappedBytes) {
    values_ = {new double[count * length], std::default_delete<double[]>()};
    return;
  }
  void* const pages =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  values_ = {static_cast<double*>(pages), [bytes](double* own) { munmap(own, bytes); }};
}

Vectors Vectors::on_gpu(std::size_t count, std::size_t length, std::shared_ptr<double> values) {
  Vectors vectors;
  vectors.count_ = count;
  vectors.length_ = length;
  vectors.is_on_gpu_ = true;
  vectors.values_ = std::move(values);
  return vectors;
}

void Vectors::mark_absent(std::size_t first, std::size_t end) {
  const std::span<double> all = values().subspan(first * length_, (end - first) * length_);
  const std::span<double> mapped = all.size_bytes() < kMappedBytes ? all.first(0) : map_absent(all);
  std::fill(all.data(), mapped.data(), kAbsent);
  std::fill(mapped.data() + mapped.size(), all.data() + all.size(), kAbsent);
}

}  // namespace smm
