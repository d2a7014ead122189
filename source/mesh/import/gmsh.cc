#include <wgmg/mesh/gmsh.h>

#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "mesh/curved/geometry.h"
#include "mesh/cutting.h"
#include "mesh/import/cell_geometry.h"
#include "mesh/import/connectivity.h"
#include "mesh/import/gmsh_session.h"
#include "mesh/import/mesh_from_model.h"
#include "mesh/polytope/soundness.h"
#include "mesh/polytope/stitching.h"

#include <utility>

namespace wgmg
{
using namespace internal;

namespace
{
bool is_of_kind(const GmshElement &cell, const CellKind kind)
{
  if (kind == CellKind::simplex)
    return cell.shape == ElementShape::triangle || cell.shape == ElementShape::tetrahedron;
  return cell.shape == ElementShape::quadrilateral || cell.shape == ElementShape::hexahedron;
}

CellKind choose_kind(const GmshModel &model, const std::optional<CellKind> wanted)
{
  const auto other = std::find_if(model.cells.begin(), model.cells.end(), [](const auto &cell) {
    return !is_of_kind(cell, CellKind::hypercube);
  });
  if (other == model.cells.end())
    return wanted.value_or(CellKind::hypercube);
  if (wanted == CellKind::hypercube)
    model.refuse("Mesh/Cells asks for hypercubes, but " + model.describe(*other) +
                 " is none.\nLeave that entry out, or have Gmsh make only " +
                 (model.dim == 2 ? "quadrilaterals (Mesh.SubdivisionAlgorithm = 1)."
                                 : "hexahedra (Mesh.SubdivisionAlgorithm = 2)."));
  return wanted.value_or(CellKind::simplex);
}

void add_geometry(GmshModel &model, CoarseMesh &mesh)
{
  mesh.geometry = std::make_shared<Geometry>(mesh, std::move(model.patches));
  if (const std::vector<Position> &places = mesh.geometry->flattened; !places.empty())
    model.warn("the true shape would turn cells inside out: " + with_commas(places.size()) +
               ", the first near " + to_text(places[0], mesh.dim) +
               ". There the mesh stays flatter however it is refined. Have Gmsh make "
               "smaller cells.");
}

CoarseMesh with_remarks(const GmshModel &model, CoarseMesh mesh)
{
  for (const Remark &remark : model.remarks)
    mesh.remarks.push_back(remark.line());
  return mesh;
}

void note_cut(GmshModel &model, const std::size_t n_cut, const CoarseMesh &mesh)
{
  model.note("cut " + with_commas(n_cut) + " of " + with_commas(model.cells.size()) +
             " cells into simplices, which gives " + with_commas(mesh.n_cells()) +
             (model.dim == 2 ? " triangles." : " tetrahedra."));
}

struct Imported
{
  CoarseMesh mesh;
  Index n_stitched = 0;
  bool has_crack = false;
};

Imported import_polytopes(GmshModel model, const bool to_be_cut)
{
  if (!std::exchange(model.patches, {}).empty())
    model.note("polytopes have flat faces, so they do not follow the curves of this mesh.");
  merge_repeated_elements(model);
  CoarseMesh mesh = mesh_from_model(model, CellKind::polytope);
  const auto name = [&](const Index cell) { return model.describe(model.cells[cell]); };
  Index n_stitched = 0;
  try {
    complete_edges(mesh);
    orient_polytopes(mesh, name);
    n_stitched = stitch_hanging_nodes(mesh);
    check_polytope_neighbours(mesh, name);
  } catch (const InputError &error) {
    model.refuse(error.what());
  }
  if (n_stitched > 0)
    model.note("cells that meet at hanging nodes are joined, by " + with_commas(n_stitched) +
               " faces.");
  name_faces(model, mesh);
  warn_of_cracks(model, mesh);
  split_warped_faces(mesh);
  if (to_be_cut) {
    if (const Index cell = cut_polytopes(mesh); cell != invalid_index)
      model.refuse(name(cell) + " cannot be cut into simplices: no point in it sees all its "
                                "faces.\nSet Mesh/Cells = polytopes.");
    note_cut(model, model.cells.size(), mesh);
  }
  return {with_remarks(model, std::move(mesh)), n_stitched};
}

Imported import_reference_cells(GmshModel model, const CellKind kind)
{
  orient_cells(model, kind == CellKind::simplex);
  merge_repeated_elements(model);
  const std::size_t n_to_cut = std::count_if(model.cells.begin(), model.cells.end(),
                                             [&](const auto &c) { return !is_of_kind(c, kind); });
  CoarseMesh mesh = mesh_from_model(model, n_to_cut > 0 ? CellKind::polytope : kind);
  name_faces(model, mesh);
  check_neighbours(model, mesh);
  const bool has_crack = warn_of_cracks(model, mesh);
  if (n_to_cut > 0) {
    if (const Index twisted = cut_into_simplices(mesh, model.patches); twisted != invalid_index)
      refuse_twisted(model, model.cells[twisted]);
    note_cut(model, n_to_cut, mesh);
  }
  if (!model.patches.empty())
    add_geometry(model, mesh);
  return {with_remarks(model, std::move(mesh)), 0, has_crack};
}

/// Where polytopes do no better, the mesh or the error is that of the file's own kind.
CoarseMesh import_best_kind(const GmshModel &model, const CellKind kind)
{
  const auto try_polytopes = [&]() -> std::optional<Imported> {
    try {
      return import_polytopes(model, false);
    } catch (const InputError &) {
      return std::nullopt;
    }
  };
  Imported own;
  try {
    own = import_reference_cells(model, kind);
  } catch (const InputError &error) {
    std::optional<Imported> other = try_polytopes();
    if (!other)
      throw;
    const std::string cause = error.what();
    other->mesh.remarks.push_back(
        note(cause.substr(0, cause.find('\n')) + " So the cells are taken as polytopes.").line());
    return std::move(other->mesh);
  }
  std::optional<Imported> other = own.has_crack ? try_polytopes() : std::nullopt;
  return std::move(other && other->n_stitched > 0 ? other->mesh : own.mesh);
}
} // namespace

CoarseMesh read_gmsh(const std::string &path, const std::optional<CellKind> cells)
{
  ImportSettings settings;
  settings.cells = cells;
  return import_mesh(path, settings);
}

CoarseMesh import_mesh(const std::string &path, const ImportSettings &settings)
{
  if (!(settings.scale > 0 && std::isfinite(settings.scale)))
    throw InputError("the scale of a mesh must be positive.");
  GmshModel model = load_gmsh_model(path, settings);
  model.scale(settings.scale);
  flatten(model);
  const CellKind kind = choose_kind(model, settings.cells);
  if (kind == CellKind::polytope ||
      std::any_of(model.cells.begin(), model.cells.end(), std::mem_fn(&GmshElement::is_polytope)))
    return import_polytopes(std::move(model), settings.cells == CellKind::simplex).mesh;
  if (!settings.cells && settings.polytopes_if_needed)
    return import_best_kind(model, kind);
  return import_reference_cells(std::move(model), kind).mesh;
}
} // namespace wgmg
