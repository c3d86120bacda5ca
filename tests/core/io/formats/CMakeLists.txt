find_library(GLPK_LIBRARY glpk REQUIRED)
find_package(ZLIB REQUIRED)
smm_add_tests(formats_tests ${GLPK_LIBRARY} ZLIB::ZLIB)
