#pragma once

#include <wgmg/postprocess/samples.h>

#include <string>

namespace wgmg::internal
{
/// The optional arrays of a VTU file. The files of all ranks must agree on them.
struct VtuLayout
{
  bool has_tensor = false;
  bool has_estimate = false;
  bool has_continuous = false;
  bool has_error = false;
};

void write_vtu_piece(const std::string &path, const Samples &samples, const VtuLayout &layout);

/// A .pvtu file that joins the VTU files `pieces`.
std::string pvtu_text(const std::vector<std::string> &pieces, const VtuLayout &layout);

/// A .pvd file that lists files by their cycles.
std::string pvd_text(const std::vector<std::pair<unsigned int, std::string>> &files);
} // namespace wgmg::internal
