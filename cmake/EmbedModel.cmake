# Lets a target include a model file as "shipped_model.inc", a std::string_view literal.
# A changed model makes the next build configure again.
function(smm_embed_model target model)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${model})
  file(READ ${model} digits HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escapes "${digits}")
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/embedded)
  file(CONFIGURE OUTPUT ${folder}/shipped_model.inc CONTENT "\"@escapes@\"sv\n" @ONLY)
  target_include_directories(${target} PRIVATE ${folder})
endfunction()
