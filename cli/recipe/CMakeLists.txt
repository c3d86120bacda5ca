find_package(tomlplusplus REQUIRED)

add_library(smm_config STATIC)
smm_configure(smm_config cli)
smm_add_folders(smm_config .)
target_link_libraries(smm_config PUBLIC smm PRIVATE fmt::fmt tomlplusplus::tomlplusplus)

# The programs of a build tree find the stock configs where those of an install do.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/smm)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/share/smm/configs SYMBOLIC)
