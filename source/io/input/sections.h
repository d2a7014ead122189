#pragma once

#include <wgmg/mesh/gmsh.h>

#include "io/input/parameters.h"
#include "io/model/model.h"
#include "io/tables/table_file.h"

/// The parts of read_settings(). Each fills its share of `settings`, and puts what it resolved,
/// such as `auto` or a relative path, back into the entries.
namespace wgmg::internal
{
void read_solver(Section &section, Settings &settings);

/// Returns the permeabilities of a deck, for each material id.
std::vector<TableColumn> read_mesh(Parameters &parameters, Input &settings);

/// For the files of a Coefficient table, or a deck. The path is left to fill in.
TableRequest table_request(Section &section, std::size_t dim, Input &input);

/// The part of read_mesh() for the grid of a reservoir model.
CoarseMesh import_deck(const std::string &path, const ImportSettings &how, Parameters &parameters,
                       Input &input, std::vector<TableColumn> &permeabilities);

/// The materials, the sources, the boundary conditions and the exact solution. Needs the mesh.
void read_problem(Parameters &parameters, std::vector<TableColumn> of_deck, Input &input);

/// The coefficient that a table, a view of the mesh file or a deck gives, if any.
Field read_coefficient_table(Section &section, std::vector<TableColumn> of_deck, Input &input);

void read_boundaries(Parameters &parameters, Input &input);
void read_contacts(Parameters &parameters, Input &input);

/// The named subsections Boundary that are no contacts, in the order of Problem::boundary_parts.
std::vector<Section *> boundary_sections(Parameters &parameters);

/// Comes last, since a manufactured solution fills in the sources and boundary values.
void read_exact_solution(Parameters &parameters, bool has_table, Input &input);

/// In place of read_boundaries(): makes the sides of the bounding box the only boundaries.
void prepare_sides(Parameters &parameters, Input &input);

/// The points of a list such as `0, 0; 1, 1`.
std::vector<Position> read_points(const Entry &entry, std::size_t dim);

/// The paths of the files that an entry lists, at most `most`. The entry then holds absolute paths.
std::vector<std::string> resolve_files(Section &section, const std::string &entry, std::size_t most,
                                       Settings &settings);

/// Warns of those entries that are not at their default although they do nothing.
void warn_if_set(Section &section, const std::vector<std::string> &entries,
                 const std::string &reason, Input &settings);
} // namespace wgmg::internal
