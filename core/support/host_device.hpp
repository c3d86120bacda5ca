// For code that runs on a GPU too.
#pragma once

#ifdef __CUDACC__
#define SMM_HOST_DEVICE __host__ __device__
#else
#define SMM_HOST_DEVICE
#endif

namespace smm {

/// std::min and std::max by value, since a GPU cannot refer to a constant of the host.
SMM_HOST_DEVICE inline double lesser(double a, double b) { return b < a ? b : a; }
SMM_HOST_DEVICE inline double greater(double a, double b) { return a < b ? b : a; }

}  // namespace smm
