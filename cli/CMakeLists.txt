find_package(CLI11 REQUIRED)

add_subdirectory(plot)

add_library(smm_launch STATIC cluster/launch.cpp)
smm_configure(smm_launch cli)
target_link_libraries(smm_launch PRIVATE smm)

# What the three programs share.
add_library(smm-cli STATIC)
smm_configure(smm-cli cli)
smm_add_folders(smm-cli .)
target_link_libraries(smm-cli PUBLIC smm smm_plot smm_ranks fmt::fmt nlohmann_json::nlohmann_json
                      PRIVATE CLI11::CLI11)
# Run once and mostly templates: optimising them would only lengthen the build.
set_source_files_properties(command_line.cpp start_basis.cpp start_point.cpp
                            PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(command_line.cpp PROPERTIES
                            COMPILE_DEFINITIONS SMM_VERSION="${PROJECT_VERSION}")

add_executable(smm-program)
smm_configure(smm-program cli)
smm_add_folders(smm-program main)
set_target_properties(smm-program PROPERTIES OUTPUT_NAME smm)
target_link_libraries(smm-program PRIVATE smm-cli smm_launch)
# Loading the shared C++ runtime takes longer than reading and solving a small problem.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_options(smm-program PRIVATE -static-libstdc++ -static-libgcc LINKER:--as-needed)
endif()

if(SMM_BUILD_LAB)
  add_subdirectory(recipe)
  add_subdirectory(evaluation)
  add_subdirectory(cluster)
  add_subdirectory(lab)
endif()
if(SMM_BUILD_TRAINER)
  add_subdirectory(train)
endif()

# All that a user runs.
add_custom_target(smm-programs)
foreach(program smm-program smm-lab smm-train)
  if(TARGET ${program})
    add_dependencies(smm-programs ${program})
  endif()
endforeach()
