#include <wgmg/operators/reduced_operator.h>

#include "base/vectors.h"
#include "operators/face_product.h"
#include "operators/face_rows.h"
#include "operators/null_space.h"

namespace wgmg
{
using namespace internal;

ReducedOperator::ReducedOperator(const WeakSpaceBase &space)
{
  const Communicator &comm = space.table().communicator();
  comm.together([&] { stored = std::make_unique<ReducedData>(space); });
  singular = has_null_space(space.table(), stored->robin.faces);
  partitioner = make_partitioner(comm, stored->n_face_values());
}

ReducedOperator::~ReducedOperator() = default;

void ReducedOperator::vmult(Vector &dst, const Vector &src) const
{
  AssertDimension(src.size(), m());
  AssertDimension(dst.size(), m());
  Assert(&dst != &src, dealii::ExcMessage("The two vectors must be different."));
  multiply_faces(stored->matrices, stored->loop, src.begin(), nullptr, dst.begin());
  stored->robin.add_product(src.begin(), dst.begin());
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
  const FaceRows rows(*stored);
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
