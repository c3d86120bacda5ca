# find_package(smm 0.1 REQUIRED), as the release's docs give it, accepts the version in BUILD.
set(PACKAGE_FIND_VERSION 0.1)
set(PACKAGE_FIND_VERSION_MAJOR 0)
set(PACKAGE_FIND_VERSION_MINOR 1)
include(${BUILD}/smmConfigVersion.cmake)
if(NOT PACKAGE_VERSION_COMPATIBLE)
  message(FATAL_ERROR "version ${PACKAGE_VERSION} refuses a project that asks for 0.1")
endif()
