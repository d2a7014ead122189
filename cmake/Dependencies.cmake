# Finds the libraries and collects them, with our compiler flags, in the target wgmg_options.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# One search path for the build and the installation: the padding with which CMake would make room
# for another means "the working directory" to the loader.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

find_program(WGMG_CCACHE ccache)
if(WGMG_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                  ${WGMG_CCACHE})
endif()

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature LAPACK MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "wgmg needs a deal.II that was built with ${feature}.")
  endif()
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL Debug AND DEAL_II_BUILD_TYPE MATCHES Debug)
  set(WGMG_DEAL_II_MODE DEBUG)
else()
  set(WGMG_DEAL_II_MODE RELEASE)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/ExternalLibraries.cmake)
wgmg_add_external_libraries(${WGMG_DEAL_II_MODE})
find_package(Boost CONFIG REQUIRED COMPONENTS program_options)

add_library(wgmg_options INTERFACE)
target_include_directories(wgmg_options INTERFACE ${PROJECT_SOURCE_DIR}/include
                                                  ${PROJECT_SOURCE_DIR}/source)
target_compile_options(
  wgmg_options INTERFACE -Wall -Wextra -Wno-psabi -fno-math-errno -fno-semantic-interposition
                         $<$<BOOL:${WGMG_WERROR}>:-Werror> $<$<BOOL:${WGMG_NATIVE}>:-march=native>)
target_link_libraries(wgmg_options INTERFACE wgmg::external)
