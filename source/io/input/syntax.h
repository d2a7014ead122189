#pragma once

#include "base/remark.h"

#include <string>
#include <vector>

namespace wgmg::internal
{
/// Of a parameter file and all that it includes.
inline constexpr std::size_t max_parameter_bytes = 10'000'000;

/// Where something was typed.
struct Place
{
  std::string file; ///< empty on the command line
  std::size_t line = 0;

  /// `well.prm:14`, or `--set`.
  std::string text() const { return file.empty() ? "--set" : file + ":" + std::to_string(line); }

  /// Where relative paths start.
  std::string folder() const { return file.substr(0, file.rfind('/') + 1); }
};

/// One `set` as typed, or with an empty name, the opening of a subsection.
struct Statement
{
  std::string subsection; ///< the title; empty at the top level
  std::string name;
  std::string value;
  Place place;
};

/// The statements of a .prm or JSON file, in order. Adds each file that it reads to `files`.
std::vector<Statement> read_statements(const std::string &file, std::vector<std::string> &files,
                                       Remarks &remarks);

/// The statements in deal.II's JSON form, long or short.
std::vector<Statement> parse_json(const std::string &text, const std::string &file);

/// The statement `Subsection/Entry=value` of the command line.
Statement parse_override(const std::string &text);

/// A title or a value as a .prm file must hold it to give it back.
std::string escaped(const std::string &text);

/// A name from its key in deal.II's JSON, which has _ and two hex digits for each character that is
/// no letter or digit.
std::string demangled(const std::string &key);
} // namespace wgmg::internal
