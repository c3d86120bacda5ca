add_test(NAME Install.AParentProjectMayHaveAnyFlags
         COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/flags
                 -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER}
                 -DPROCESSOR=${CMAKE_SYSTEM_PROCESSOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/flags_test.cmake)

# A sanitized library would need its flags in the small project too.
if(NOT SMM_INSTALL OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()
add_test(NAME Install.ASmallProjectBuildsAgainstIt
         COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/work
                 -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER}
                 -DWITH_PROGRAMS=${SMM_BUILD_PROGRAMS} -DWITH_LAB=${SMM_BUILD_LAB}
                 -DWITH_C=${SMM_BUILD_C} -DC_COMPILER=${CMAKE_C_COMPILER}
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/install_test.cmake)
