# cmake -B build -DCMAKE_PREFIX_PATH=<where wgmg is installed>
# cmake --build build --target run

cmake_minimum_required(VERSION 3.21)
project(step-wgmg LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
endif()

find_package(wgmg REQUIRED)

add_executable(step-wgmg step-wgmg.cc)
target_link_libraries(step-wgmg wgmg::wgmg)

add_custom_target(run COMMAND step-wgmg USES_TERMINAL)
