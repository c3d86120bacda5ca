#include "core/support/cores.hpp"

#include <omp.h>

namespace smm {

int usable_cores() { return omp_get_num_procs(); }

}  // namespace smm
