// Include this wherever OpenMP starts threads.
#pragma once

#include <omp.h>
#include <pthread.h>

namespace smm {

/// A forked child inherits GCC's record of a pool of threads, but not the threads, and would wait
/// for them for ever. So the pool ends before each fork, and both processes make a new one on need.
inline void end_idle_threads() { omp_pause_resource_all(omp_pause_soft); }

inline const bool kEndsThreadsBeforeFork = pthread_atfork(end_idle_threads, nullptr, nullptr) == 0;

}  // namespace smm
