#include "operators/assemble.h"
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
  AuxiliaryData space;
  space.matrix = assemble(data, SystemKind::reduced, Basis::modal);
  space.transfer = std::make_unique<Identity>(data.n_face_values());
  return space;
}
} // namespace wgmg::internal
