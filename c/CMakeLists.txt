# libsmm.so, which shows the functions of smm.h and nothing else.
add_library(smm-c SHARED)
add_library(smm::c ALIAS smm-c)
smm_configure(smm-c c)
smm_add_folders(smm-c .)
target_compile_definitions(smm-c PRIVATE SMM_VERSION="${PROJECT_VERSION}")
target_include_directories(smm-c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(smm-c PRIVATE smm fmt::fmt)
target_link_options(smm-c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(smm-c PROPERTIES OUTPUT_NAME smm EXPORT_NAME c SOVERSION 1
                      INTERFACE_COMPILE_FEATURES "")
