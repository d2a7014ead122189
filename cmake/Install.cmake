# `cmake --install` and `cpack -G DEB`.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wgmg)
configure_file(${CMAKE_CURRENT_LIST_DIR}/wgmgConfig.cmake.in package/wgmgConfig.cmake @ONLY)
write_basic_package_version_file(package/wgmgConfigVersion.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS wgmg_library EXPORT wgmgTargets)
install(EXPORT wgmgTargets NAMESPACE wgmg:: DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/package/wgmgConfig.cmake
              ${PROJECT_BINARY_DIR}/package/wgmgConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/ExternalLibraries.cmake DESTINATION ${package_folder})
install(DIRECTORY include/wgmg TYPE INCLUDE)
# Runs made inside these folders leave builds and results there.
set(leftovers REGEX "/(prm|tutorial[^/]*)/(build|output)[^/]*$" EXCLUDE)
install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/wgmg ${leftovers})
install(DIRECTORY doc TYPE DOC ${leftovers})
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The wgmg project")
string(CONCAT CPACK_PACKAGE_DESCRIPTION
              "Solves -div(A grad u) = f on Gmsh meshes, in 2D and 3D, adaptively and under MPI.\n"
              "Holds the program, examples, and a C++ library for use with deal.II.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps adds what the program loads; these are for mpirun and for the library's users.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libdeal.ii-dev (>= ${DEAL_II_VERSION}), libgmsh-dev, libopm-common-dev, libisal-dev, zlib1g-dev, trilinos-all-dev, mpi-default-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, make, libvtk9-dev")
if(WGMG_NATIVE)
  set(CPACK_DEBIAN_PACKAGE_VERSION ${PROJECT_VERSION}+native)
  string(APPEND CPACK_PACKAGE_DESCRIPTION
         "\nBuilt with -march=native: it may crash on any other kind of processor.")
  set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/NativePackageWarning.cmake)
endif()
include(CPack)
