# The target `doc`: the manual, the tutorial step and the API, in <build>/doc/html. The pages need
# no network.

find_package(Doxygen QUIET)
find_package(Python3 COMPONENTS Interpreter QUIET)
find_path(WGMG_MATHJAX MathJax.js PATHS /usr/share/javascript/mathjax /usr/share/mathjax
          DOC "The folder of MathJax 2")
if(NOT (DOXYGEN_FOUND AND Python3_FOUND AND WGMG_MATHJAX))
  add_custom_target(
    doc
    COMMAND ${CMAKE_COMMAND} -E echo
            "Install doxygen, libjs-mathjax and python3, and then run cmake again."
    COMMAND ${CMAKE_COMMAND} -E false
    VERBATIM)
  return()
endif()

set(pages ${PROJECT_BINARY_DIR}/doc)
configure_file(${CMAKE_CURRENT_LIST_DIR}/Doxyfile.in Doxyfile @ONLY)
set(make_tutorial_page)
if(EXISTS ${PROJECT_SOURCE_DIR}/doc/tutorial/doc/intro.dox)
  set(make_tutorial_page COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/tutorial_page.py
                         doc/tutorial ${pages}/pages/tutorial.md)
endif()
add_custom_target(
  doc
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${pages}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${pages}/pages ${pages}/html
  ${make_tutorial_page}
  COMMAND Doxygen::doxygen ${PROJECT_BINARY_DIR}/Doxyfile
  COMMAND ${CMAKE_COMMAND} -E create_symlink ${WGMG_MATHJAX} ${pages}/html/mathjax
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Writing ${pages}/html/index.html"
  VERBATIM)
