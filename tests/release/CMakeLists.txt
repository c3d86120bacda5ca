smm_add_tests(release-tests Threads::Threads)

if(SMM_INSTALL)
  add_test(NAME Release.FindPackage
           COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/find_package.cmake)
endif()

if(SMM_BUILD_PYTHON)
  smm_add_pytest(Release.Python test_caller.py)
endif()
if(SMM_BUILD_PYTHON AND SMM_BUILD_TRAINER)
  smm_add_pytest(Release.Commands test_commands.py)
  smm_add_pytest(Release.StoredFiles test_stored_files.py)
endif()
