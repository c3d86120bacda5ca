find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
# The interpreter's own pybind11 comes first: before 2.12, it misreads the arrays of NumPy 2.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir ERROR_QUIET
                OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${pybind11_hint})

pybind11_add_module(smm-python MODULE NO_EXTRAS)
smm_configure(smm-python infer)
smm_add_folders(smm-python bindings)
target_compile_definitions(smm-python PRIVATE SMM_VERSION="${PROJECT_VERSION}")
target_link_libraries(smm-python PRIVATE smm fmt::fmt Threads::Threads)
if(SMM_WITH_CUDA)
  find_path(SMM_DLPACK_DIR dlpack/dlpack.h REQUIRED)
  target_include_directories(smm-python SYSTEM PRIVATE ${SMM_DLPACK_DIR})
  target_compile_definitions(smm-python PRIVATE SMM_WITH_CUDA)
endif()
# Another module may hold another fmt or Highway, so ours stay out of sight.
target_link_options(smm-python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(smm-python PROPERTIES OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/smm)

if(SKBUILD)
  install(TARGETS smm-python DESTINATION smm)
else()
  # With these beside the module, PYTHONPATH=build/python finds the package.
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} smm/*.py* smm/py.typed)
  foreach(file IN LISTS files)
    configure_file(${file} ${file} COPYONLY)
  endforeach()
endif()
