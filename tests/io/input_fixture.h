#pragma once

#include "io/input/read_settings.h"
#include "support/bad_input.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace wgmg::testing_input
{
using internal::RunSettings;
using Texts = std::vector<std::string>;

inline std::vector<double> at(const Field &field, const Position &point)
{
  std::vector<double> values(field.n_components());
  field.evaluate(3, 1, point.data(), values.data());
  return values;
}

/// Gives a test a folder of its own for input files.
class InputFolder : public testing::Test
{
protected:
  void SetUp() override
  {
    folder = std::filesystem::temp_directory_path() / "wgmg input-XXXXXX";
    ASSERT_NE(mkdtemp(folder.data()), nullptr);
  }

  void TearDown() override { std::filesystem::remove_all(folder); }

  std::string write(const std::string &name, const std::string &bytes) const
  {
    const std::filesystem::path path = folder + "/" + name;
    std::filesystem::create_directories(path.parent_path());
    std::filesystem::remove(path);
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
  }

  RunSettings read(const std::string &text, const Texts &overrides = {}) const
  {
    return internal::read_settings(write("case.prm", text), overrides);
  }

  std::string error(const std::string &text, const Texts &overrides = {}) const
  {
    return error_of([&] { read(text, overrides); });
  }

  std::string folder;
};
} // namespace wgmg::testing_input
