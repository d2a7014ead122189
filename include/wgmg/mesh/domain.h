#pragma once

#include <wgmg/base/dealii_versions.h>
#include <wgmg/mesh/ancestry.h>
#include <wgmg/mesh/coarse_mesh.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace wgmg
{
namespace internal
{
template <int dim>
class DistributedMesh;
struct CurvedGeometry;
class InnerFaces;
struct PolytopePartition;
} // namespace internal

/// What a Domain must be ready for.
enum class Refinements
{
  any,
  uniform_only ///< many coarse hypercubes are then built far faster, and only on their own rank
};

/// A mesh that is spread evenly over the ranks, and can be refined. Its vertices follow the curved
/// boundaries and interfaces of the coarse mesh. The constructor and the
/// refinements are collective; they throw InputError if the cells become too many to number.
template <int dim>
class Domain
{
public:
  /// Every rank passes the same mesh. Applies CoarseMesh::refinements.
  explicit Domain(const CoarseMesh &coarse, MPI_Comm communicator = MPI_COMM_WORLD,
                  Refinements refinements = Refinements::any);
  Domain(Domain &&) noexcept;
  Domain &operator=(Domain &&) noexcept;
  ~Domain();

  /// The cells, with their material and boundary ids. A refinement ends the life of this object,
  /// so first destroy all that refers to it, such as a DoFHandler. Polytopes have none: then
  /// this throws InputError.
  const dealii::Triangulation<dim, dim> &triangulation() const;

  /// A rank without cells has only the vertices of artificial ones. It is empty for polytopes.
  Ancestry ancestry() const;

  /// The number of active cells on all ranks together.
  GlobalIndex n_cells() const;

  /// Cuts each cell into 2^dim. Simplices that have been through refine() are bisected `dim` times
  /// each, and in 3D some more often to keep the mesh conforming. Polytopes are bisected
  /// `dim` times too, but an unedited built-in shape is made anew with twice the subdivisions.
  void refine_uniformly();

  /// Bisects the marked simplices or splits the marked hypercubes, and as many others as the mesh
  /// needs to stay conforming or graded, and alike on periodic faces. `marked` has one flag for
  /// each locally owned active cell, in the order of `active_cell_iterators()`. A cell that is too
  /// small to be cut is left as it is. Marked polytopes are cut in two by a plane, and the flags
  /// follow the order of the rank's own cells.
  void refine(const std::vector<bool> &marked);

  /// The seconds that the last construction or refinement spent on deal.II's own mesh: handing
  /// over the cells, and building it.
  double triangulation_seconds() const;

  /// @cond internal
  const internal::CurvedGeometry *curved_geometry() const
  {
    return curves.get();
  } ///< null if all is straight
  /// Null unless the cells are polytopes.
  const internal::PolytopePartition *polytopes() const;
  /// The tagged faces inside a coarse mesh of simplices or hypercubes; null if there are none.
  const internal::InnerFaces *inner_faces() const { return tagged.get(); }
  /// @endcond

private:
  template <typename Refinement>
  void refine_by(const Refinement &refinement);

  std::vector<PeriodicPair> periodic;
  std::unique_ptr<internal::DistributedMesh<dim>> mesh;
  std::unique_ptr<internal::CurvedGeometry> curves;
  std::unique_ptr<const internal::InnerFaces> tagged;
};

/// The ancestry of a mesh that deal.II has refined. Unused vertices have no parents.
template <int dim>
Ancestry ancestry_of(const dealii::Triangulation<dim, dim> &triangulation);
} // namespace wgmg
