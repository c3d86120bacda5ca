find_package(Torch REQUIRED)

add_library(smm_train STATIC)
smm_configure(smm_train)
smm_add_folders(smm_train .)
target_include_directories(smm_train SYSTEM PRIVATE ${TORCH_INCLUDE_DIRS})
target_link_libraries(smm_train PUBLIC smm smm_datasets PRIVATE fmt::fmt ${TORCH_LIBRARIES})

# Our libraries, fmt and toml++ all use the standard ABI, and cannot link with the old one.
if(TORCH_CXX_FLAGS MATCHES "_GLIBCXX_USE_CXX11_ABI=0")
  message(FATAL_ERROR "The LibTorch in ${TORCH_INSTALL_PREFIX} has the pre-C++11 ABI. "
                      "Use a cxx11-abi build, such as any from version 2.7 on.")
endif()
