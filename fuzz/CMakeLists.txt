# A project of its own, because libFuzzer needs Clang. fuzz/run builds and starts it.
cmake_minimum_required(VERSION 3.22)
project(smm_fuzz LANGUAGES CXX)

find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

set(CMAKE_CXX_STANDARD 20)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)
include_directories(${root}/include ${root})
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

# The readers alone: instrumenting the whole solver would triple the build.
file(GLOB globbed CONFIGURE_DEPENDS ${root}/cli/recipe/*.cpp ${root}/core/io/*.cpp
     ${root}/core/io/formats/*.cpp)
file(GLOB models CONFIGURE_DEPENDS ${root}/model/*.cpp)
set(listed lp/matrix.cpp support/arena.cpp support/instruction_set.cpp support/memory.cpp
           surface/image/field_text.cpp surface/image/task.cpp)
list(TRANSFORM listed PREPEND ${root}/core/)
add_library(readers STATIC ${globbed} ${listed})

# A model is packed for the forward pass when it is loaded; one instruction set is enough for that.
add_library(models OBJECT ${models})
target_compile_definitions(models PRIVATE HWY_COMPILE_ONLY_STATIC)
include(${root}/cmake/EmbedModel.cmake)
smm_embed_model(models ${root}/model/shipped.safetensors)
target_link_libraries(readers PRIVATE models)

target_link_libraries(readers PUBLIC fmt::fmt nlohmann_json::nlohmann_json
                      tomlplusplus::tomlplusplus ZLIB::ZLIB)

foreach(reader IN ITEMS problem config model)
  add_executable(${reader}_fuzzer ${reader}_fuzzer.cpp)
  target_link_libraries(${reader}_fuzzer PRIVATE readers)
endforeach()
