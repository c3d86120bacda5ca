add_executable(smm-train)
smm_configure(smm-train cli)
smm_add_folders(smm-train .)
target_link_libraries(smm-train PRIVATE smm-ranked smm_config smm_generator smm_train)
# A LibTorch outside the system's folders must still be found after an install.
set_target_properties(smm-train PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
