find_package(benchmark REQUIRED)
find_path(WGMG_HYPRE_INCLUDE HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(WGMG_HYPRE_LIBRARY HYPRE REQUIRED)

add_executable(wgmg_race race.cc boomer_amg.cc)
target_include_directories(wgmg_race SYSTEM PRIVATE ${WGMG_HYPRE_INCLUDE})
target_link_libraries(wgmg_race PRIVATE wgmg::wgmg wgmg_options ${WGMG_HYPRE_LIBRARY})

add_executable(wgmg_kernels kernels.cc)
target_link_libraries(wgmg_kernels PRIVATE wgmg::wgmg wgmg_options benchmark::benchmark)

add_library(wgmg_traffic MODULE traffic.cc)
target_link_libraries(wgmg_traffic PRIVATE wgmg_options)

add_custom_target(benchmarks DEPENDS wgmg wgmg_race wgmg_kernels wgmg_traffic)
