#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <thread>

#include "cli/cluster/launch.hpp"
#include "cli/cluster/session.hpp"

namespace smm {
namespace {

using namespace std::chrono_literals;

// How long a failed rank waits to learn whether the others have failed too.
constexpr auto kFailureWait = 1s;
// How long it then leaves another rank to report and end the job, before it does so itself.
constexpr auto kSpeakerWait = 10s;
constexpr auto kPollInterval = 1ms;
// A large job takes some seconds to start.
constexpr auto kJoinWait = 20s;

// Returns the level of threads that MPI provides. It waits for every rank, for ever if one runs
// something else, and so a long wait is explained.
int join_job() {
  std::promise<void> joined;
  const std::jthread watch([done = joined.get_future()] {
    if (done.wait_for(kJoinWait) == std::future_status::ready) return;
    std::fprintf(stderr,
                 "smm: warning: still waiting for the other ranks; if they do not run smm, set "
                 "%s=off\n",
                 kMpiSwitch);
  });
  int provided = MPI_THREAD_SINGLE;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  joined.set_value();
  return provided;
}

int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int world_size() {
  int size = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

bool completes_in_time(MPI_Request& request) {
  const auto deadline = std::chrono::steady_clock::now() + kFailureWait;
  while (std::chrono::steady_clock::now() < deadline) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(kPollInterval);
  }
  return false;
}

}  // namespace

class Session::Job : public Communicator {
 public:
  explicit Job(int failure_status)
      : Communicator(world_rank(), world_size()), failure_status_(failure_status) {
    MPI_Comm_dup(MPI_COMM_WORLD, &failures_);
  }

  ~Job() override {
    std::fflush(nullptr);
    if (must_abort_) MPI_Abort(MPI_COMM_WORLD, failure_status_);
    // An abort that meets a rank inside MPI_Finalize can hang the launcher.
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
  }

  int failure_status() const { return failure_status_; }

  // Whether this rank is the one to report. It cannot count on an answer: the ranks that have not
  // failed may be waiting for it in a reduction.
  bool fail() {
    for (int other = rank() + 1; other < size(); ++other) {
      MPI_Request notice = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, failures_, &notice);
      MPI_Request_free(&notice);
    }
    MPI_Request all_failed = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_, &all_failed);
    if (completes_in_time(all_failed)) {
      for (int other = 0; other < rank(); ++other) {
        MPI_Recv(nullptr, 0, MPI_BYTE, other, 0, failures_, MPI_STATUS_IGNORE);
      }
      return is_leader();
    }
    must_abort_ = true;
    int lower_rank_failed = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, failures_, &lower_rank_failed, MPI_STATUS_IGNORE);
    if (lower_rank_failed != 0) std::this_thread::sleep_for(kSpeakerWait);
    return true;
  }

 private:
  void reduce(std::span<double> values, Reduction reduction) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  reduction == Reduction::sum ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD);
  }

  int failure_status_;
  MPI_Comm failures_ = MPI_COMM_NULL;  // Apart, so that no notice is taken for a reduction.
  bool must_abort_ = false;
};

Session::Session(int failure_status) {
  const Launch launch = detect_launch();
  if (launch.role != Launch::Role::rank || !launch.offers_mpi) return;
  allows_threads_ = join_job() >= MPI_THREAD_FUNNELED;
  job_ = std::make_unique<Job>(failure_status);
}

Session::~Session() = default;

const Communicator& Session::world() const { return job_ ? *job_ : Communicator::alone(); }

void Session::end_unless_speaker() {
  if (!job_ || job_->fail()) return;
  const int status = job_->failure_status();
  job_.reset();
  std::exit(status);
}

}  // namespace smm
