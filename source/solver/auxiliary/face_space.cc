#include "operators/face_rows.h"
#include "solver/auxiliary/auxiliary_data.h"

namespace wgmg::internal
{
namespace
{
class Identity : public Transfer
{
public:
  explicit Identity(const std::size_t n) : n(n) {}

  void add_prolongation(double *faces, const double *auxiliary) const override
  {
    std::transform(faces, faces + n, auxiliary, faces, std::plus<>());
  }

  void restrict_to(double *auxiliary, const double *faces) const override
  {
    std::copy_n(faces, n, auxiliary);
  }

private:
  const std::size_t n;
};
} // namespace

AuxiliaryData make_face_space(const ReducedOperator &system)
{
  const ReducedData &data = system.data();
  const FaceRows own_cells(data);
  AuxiliaryData space;
  space.matrix =
      SparseMatrix(SummedRows(own_cells), 2 * data.space.element().n_faces * data.n_face_values());
  space.transfer = std::make_unique<Identity>(data.n_face_values());
  return space;
}
} // namespace wgmg::internal
