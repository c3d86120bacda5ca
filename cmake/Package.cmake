# cpack: one Debian package of all that is installed.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The smm authors")
set(CPACK_PACKAGE_DESCRIPTION
    "A solver for linear programs that walks on the surface of the polytope, steered
by a small neural network, and the tools that train that network.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The programs' needs come from dpkg-shlibdeps. These are for find_package(smm).
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libmetis-dev, zlib1g-dev")
if(SMM_WITH_MPI)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
include(CPack)
