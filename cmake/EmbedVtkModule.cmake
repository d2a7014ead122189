# Writes OUTPUT, the source of a function that returns the bytes of MODULE, or none. See Vtk.cmake.
if(MODULE)
  file(READ ${MODULE} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
endif()
file(WRITE ${OUTPUT} "#include <string_view>
namespace wgmg::internal
{
std::string_view vtk_module_image()
{
  static const char bytes[] = \"${bytes}\";
  return {bytes, sizeof(bytes) - 1};
}
}
")
