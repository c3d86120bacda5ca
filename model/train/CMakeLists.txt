# Torch's package looks for its own parts in the system first, and would mix two versions.
if(Torch_DIR)
  get_filename_component(torch_prefix ${Torch_DIR}/../../.. ABSOLUTE)
  list(PREPEND CMAKE_PREFIX_PATH ${torch_prefix})
endif()
find_package(Torch REQUIRED)

add_library(smm_train STATIC)
smm_configure(smm_train train)
smm_add_folders(smm_train .)
target_include_directories(smm_train SYSTEM PRIVATE ${TORCH_INCLUDE_DIRS})
target_link_libraries(smm_train PUBLIC smm smm_datasets smm_ranks
                      PRIVATE fmt::fmt OpenMP::OpenMP_CXX ${TORCH_LIBRARIES})

# Our libraries, fmt and toml++ all use the standard ABI, and cannot link with the old one.
if(TORCH_CXX_FLAGS MATCHES "_GLIBCXX_USE_CXX11_ABI=0")
  message(FATAL_ERROR "The LibTorch in ${TORCH_INSTALL_PREFIX} has the pre-C++11 ABI. "
                      "Use a cxx11-abi build, such as any from version 2.7 on.")
endif()

# A LibTorch from conda lies beside its own fmt, which must not hide ours, and beside a newer C++
# runtime, which it needs.
get_target_property(fmt_headers fmt::fmt INTERFACE_INCLUDE_DIRECTORIES)
if(EXISTS ${TORCH_INSTALL_PREFIX}/include/fmt
   AND NOT ${TORCH_INSTALL_PREFIX}/include IN_LIST fmt_headers)
  list(GET fmt_headers 0 fmt_headers)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/first)
  file(CREATE_LINK ${fmt_headers}/fmt ${CMAKE_CURRENT_BINARY_DIR}/first/fmt SYMBOLIC)
  target_include_directories(smm_train SYSTEM BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/first)
endif()
if(EXISTS ${TORCH_INSTALL_PREFIX}/lib/libstdc++.so)
  target_link_libraries(smm_train PRIVATE ${TORCH_INSTALL_PREFIX}/lib/libstdc++.so)
endif()
