// The one place that decides whether this process is a rank of an MPI job.
#pragma once

namespace smm {

/// The switch in the environment: "off" stays alone, and "on" joins also from within a script.
inline constexpr const char* kMpiSwitch = "SMM_MPI";

struct Launch {
  enum class Role {
    alone,  ///< No launcher started it with others, or the switch is off.
    rank,   ///< A launcher started it, perhaps through wrappers such as time.
    child,  ///< A rank's script did. The other ranks may never call smm, so it works alone.
  };

  Role role = Role::alone;
  int rank = 0;             ///< As the launcher counts.
  int size = 0;             ///< Likewise; 0 where it does not say.
  bool offers_mpi = false;  ///< Not so under a plain srun.
};

/// Throws Error for a switch that is neither "on" nor "off".
Launch detect_launch();

}  // namespace smm
