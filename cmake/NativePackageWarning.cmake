# cpack reads this file if the build uses -march=native.
message(
  WARNING "This package runs only on processors like this one, and its version ends in +native. "
          "For one to pass on:\n"
          "  cmake --preset package && cmake --build --preset package\n"
          "  cpack --config build-package/CPackConfig.cmake")
