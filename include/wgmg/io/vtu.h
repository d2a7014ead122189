#pragma once

#include <wgmg/postprocess/samples.h>

#include <mpi.h>

#include <string>

namespace wgmg
{
/// Writes one rank's samples as a binary VTU file, with the point arrays `solution` and `flux` and
/// the cell arrays `coefficient`, `material` and, if there is one, `estimate`. The file appears
/// whole or not at all. The call is not collective: give each rank its own path.
///
/// Throws std::invalid_argument if the arrays of `samples` do not fit each other, and
/// std::runtime_error if the file cannot be written.
void write_vtu(const std::string &path, const Samples &samples);

/// Writes the samples of all ranks. For the `path` "a/b.pvtu", each rank that has cells writes
/// "a/b.0000.vtu", "a/b.0001.vtu" and so on, and then "a/b.pvtu" joins them. Collective: if one
/// rank fails, all throw.
void write_pvtu(const std::string &path, const Samples &samples, MPI_Comm communicator);
} // namespace wgmg
