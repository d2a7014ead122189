#include <wgmg/operators/reduced_operator.h>

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/vectors.h"
#include "operators/face_product.h"
#include "operators/face_rows.h"
#include "operators/pieces.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// Gives each loose piece an added term on one face, as large as the face's diagonal. If the data
/// of the piece are in balance, nothing flows through it, and it only sets the level.
void anchor(const Pieces &pieces, const std::vector<bool> &is_anchored, ReducedData &data)
{
  const IndexMap &faces = data.space.table().free_faces;
  std::vector<Index> first_faces(is_anchored.size(), invalid_index);
  for (Index face = faces.n_owned(); face-- > 0;)
    first_faces[pieces.of_face[face]] = face;
  std::vector<Index> own;
  for (Index p = 0; p < first_faces.size(); ++p)
    if (!is_anchored[p] && first_faces[p] != invalid_index)
      own.push_back(p);
  const GlobalIndex n_before =
      faces.communicator().offsets(own.size())[faces.communicator().rank()];
  const std::vector<Index> claims = faces.communicator().gather_everywhere(own);
  for (std::size_t k = 0; k < n_before; ++k)
    first_faces[claims[k]] = invalid_index;

  const FaceRows rows(data);
  Row row(rows.block_size());
  for (const Index p : own)
    if (first_faces[p] != invalid_index) {
      rows.get_row(first_faces[p], row);
      Matrix block(rows.block_size(), rows.block_size());
      block(0, 0) = *row.block(0);
      data.added_terms.push_back({first_faces[p], block});
    }
}
} // namespace

ReducedOperator::ReducedOperator(const WeakSpaceBase &space)
{
  const CellTable &table = space.table();
  std::unique_ptr<ReducedData> made;
  table.communicator().together([&] { made = std::make_unique<ReducedData>(space); });

  const Pieces pieces(table);
  const std::vector<bool> is_anchored = pieces.anchored(*made);
  made->n_pieces = is_anchored.size();
  if (const auto loose = std::find(is_anchored.begin(), is_anchored.end(), false);
      loose == is_anchored.end())
    singular = false;
  else if (made->n_pieces == 1)
    singular = true;
  else if (space.problem().anchors_loose_pieces)
    anchor(pieces, is_anchored, *made);
  else
    throw InputError("the mesh falls into " + std::to_string(made->n_pieces) +
                     " pieces, and the one at " +
                     to_text(pieces.vertices[loose - is_anchored.begin()], table.reference.dim) +
                     " has no Dirichlet or Robin face, so its solution is not fixed.\n"
                     "Give it such a Boundary, or, if the pieces should touch, make them share "
                     "their nodes (in Gmsh: BooleanFragments or Coherence).");
  stored = std::move(made);
  partitioner = make_partitioner(table.communicator(), stored->n_face_values());
}

ReducedOperator::~ReducedOperator() = default;

void ReducedOperator::vmult(Vector &dst, const Vector &src) const
{
  AssertDimension(src.size(), m());
  AssertDimension(dst.size(), m());
  Assert(&dst != &src, dealii::ExcMessage("The two vectors must be different."));
  multiply_reduced(*stored, src.begin(), dst.begin());
}

void ReducedOperator::initialize_dof_vector(Vector &vector) const
{
  vector.reinit(partitioner);
}

unsigned int ReducedOperator::block_size() const
{
  return space().element().face_size;
}

std::vector<double> ReducedOperator::diagonal_blocks() const
{
  const FaceRows rows(*stored, FaceRows::Part::diagonal);
  const std::size_t n = rows.block_size() * rows.block_size();
  std::vector<double> blocks(rows.map().n_local() * n);
  Row row(rows.block_size());
  for (Index face = 0; face < rows.map().n_local(); ++face) {
    rows.get_row(face, row);
    std::copy_n(row.block(0), n, &blocks[face * n]);
  }
  rows.map().add_to_owners(blocks.data(), n);
  blocks.resize(rows.map().n_owned() * n);
  return blocks;
}

const WeakSpaceBase &ReducedOperator::space() const
{
  return stored->space;
}
} // namespace wgmg
