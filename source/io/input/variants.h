#pragma once

#include "io/input/syntax.h"
#include "io/report.h"

namespace wgmg::internal
{
inline constexpr std::size_t max_variants = 1000;

/// A parameter file with its overrides, and with one choice made of each `{a | b}`.
struct Variant
{
  /// Reads the statements as they stand.
  Variant(const std::string &file, const std::vector<std::string> &overrides);

  std::string file;
  std::vector<std::string> input_files;
  Remarks remarks;
  std::vector<Statement> statements;
  NamedTexts varied; ///< the entries in which the variants differ, with their values in this one
};

/// All combinations that differ; the last choice runs fastest. Throws InputError.
std::vector<Variant> expand(const Variant &whole);
} // namespace wgmg::internal
