#pragma once

#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/shapes.h>

#include <functional>

namespace wgmg::checks
{
/// An active cell as deal.II sees it.
struct CellView
{
  std::vector<Position> corners;
  std::vector<Index> vertices;
  unsigned int material_id;

  /// Signed. Exact for simplices, quadrilaterals, and hexahedra with flat faces.
  double measure() const;
  double diameter() const;
  Position centre() const;

  /// diameter^dim / measure: small for well-shaped cells.
  double shape() const;
  int dim;
};

struct FaceView
{
  std::vector<Position> corners;
  unsigned int boundary_id;

  /// Exact for flat faces.
  double measure() const;
};

/// What one rank has of a Domain, on plain arrays.
struct DomainView
{
  std::vector<CellView> own, ghosts;
  std::vector<FaceView> boundary; ///< the faces of own cells that have no neighbour
  std::vector<Position> vertices;
};

template <int dim>
DomainView view(const Domain<dim> &domain);

/// The unknowns of the continuous linear element on all ranks together.
template <int dim>
GlobalIndex count_linear_unknowns(const Domain<dim> &domain, CellKind kind);

/// The ancestry of a cube that deal.II refines once, as hypercubes or as simplices.
template <int dim>
Ancestry ancestry_of_refined_cube(CellKind kind);

CoarseMesh shape_mesh(Shape shape, int dim, CellKind kind, unsigned int n);

/// The unit box with its inner vertices moved, its cells turned and all numbers shuffled. Cells
/// with x < 1/2 have the material 7. Simplices are also cut at random, so that no structure is
/// left.
CoarseMesh irregular_box(int dim, CellKind kind, unsigned int seed);

using Marker = std::function<bool(const CellView &)>;

template <int dim>
void refine_where(Domain<dim> &domain, const Marker &marker)
{
  std::vector<bool> marked;
  for (const CellView &cell : view(domain).own)
    marked.push_back(marker(cell));
  domain.refine(marked);
}

/// Marks about `share` of the cells, by their position only, so alike on any number of ranks.
Marker at_random(double share, unsigned int seed);

/// Marks the cells that have the point as a vertex.
Marker at_vertex(const Position &point);

/// Expects a mesh of the unit box without holes or overlaps, whose faces lack a neighbour only on
/// the sides of the box and bear the side's number there. So simplices are conforming.
void expect_unit_box(const DomainView &mesh, int dim, MPI_Comm comm);

/// Expects that the ancestry begins with the mesh's vertices, and that each vertex is the mean of
/// its parents or else a vertex of the coarse mesh.
void expect_ancestry(const Ancestry &ancestry, const DomainView &mesh, const CoarseMesh &coarse);

double total_measure(const DomainView &mesh);
double worst_shape(const DomainView &mesh);

/// The cells as sorted lists of corners, sorted, to compare meshes whatever their numbering.
std::vector<std::vector<Position>> geometry(const std::vector<CellView> &cells);
} // namespace wgmg::checks
