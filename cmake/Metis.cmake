# The target smm::metis. METIS comes without a CMake package.
if(NOT TARGET smm::metis)
  find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
  find_library(METIS_LIBRARY metis REQUIRED)
  add_library(smm::metis UNKNOWN IMPORTED GLOBAL)
  set_target_properties(smm::metis PROPERTIES IMPORTED_LOCATION ${METIS_LIBRARY}
                        INTERFACE_INCLUDE_DIRECTORIES ${METIS_INCLUDE_DIR})
endif()
