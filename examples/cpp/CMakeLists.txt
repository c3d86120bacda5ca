# A project of its own: copy this folder to start from it.
cmake_minimum_required(VERSION 3.22)
project(thrust_allocation LANGUAGES CXX)

if(NOT TARGET smm::smm)
  find_package(smm 0.1 REQUIRED)
endif()

add_executable(thrust_allocation thrust_allocation.cpp)
target_link_libraries(thrust_allocation PRIVATE smm::smm)
