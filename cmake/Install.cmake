# cmake --install: the library with its CMake package, the programs, the stock configs, the docs.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/smm)
install(TARGETS smm EXPORT smmTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(SMM_WITH_CUDA)
  file(REAL_PATH ${SMM_CUDA_RUNTIME} runtime)
  install(FILES ${runtime} DESTINATION ${package_folder} RENAME libcudart_static.a)
endif()
if(SMM_BUILD_C)
  install(TARGETS smm-c EXPORT smmTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  # From where the file lies, so that the tree can be moved.
  file(RELATIVE_PATH prefix_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  configure_file(c/smm.pc.in smm.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/smm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()
install(DIRECTORY include/smm TYPE INCLUDE)
install(EXPORT smmTargets NAMESPACE smm:: DESTINATION ${package_folder})
configure_package_config_file(cmake/smmConfig.cmake.in smmConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(smmConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/smmConfig.cmake ${PROJECT_BINARY_DIR}/smmConfigVersion.cmake
              cmake/Metis.cmake DESTINATION ${package_folder})

foreach(program smm-program smm-lab smm-train)
  if(TARGET ${program})
    install(TARGETS ${program})
    # A LibTorch outside the system's folders must still be found.
    set_target_properties(${program} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
endforeach()

# The programs look for the stock configs in ../share/smm/configs, from where they lie.
if(SMM_BUILD_LAB)
  install(DIRECTORY configs DESTINATION share/smm)
endif()
install(DIRECTORY examples DESTINATION share/smm PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs/ TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
