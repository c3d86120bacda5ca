add_subdirectory(plot)
if(NOT SMM_BUILD_LAB)
  return()
endif()
add_subdirectory(recipe)

# Tuning and evaluation.
add_library(smm_lab STATIC)
smm_configure(smm_lab)
smm_add_folders(smm_lab .)
target_link_libraries(smm_lab PUBLIC smm smm_eigen smm_generator PRIVATE fmt::fmt)
