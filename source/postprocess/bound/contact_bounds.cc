#include "fe/subcells/side_quadrature.h"
#include "postprocess/bound/bound_terms.h"

namespace wgmg::internal
{
namespace
{
/// The polynomial [s] on the side of each contact, as that side sees it and counted outward.
class ContactJumps
{
public:
  explicit ContactJumps(const ContinuousValues &s)
      : basis(s.element.cell.face(), s.element.degree), n(basis.size()), table(s.table),
        links(link_matrices(s.element.cell.face(), s.element.degree))
  {
    // The sum over both sides, with their signs, is made in the frame of the face. The last entry
    // counts the sides that are whole faces.
    const Matrix to_basis = inverse(basis.values(s.element.face_nodes));
    std::unordered_map<Index, Matrix> sums;
    for (const ContactSide &side : table.contacts) {
      Matrix trace(n, 1);
      for (std::size_t k = 0; k < n; ++k)
        trace(k, 0) =
            side.sign * s.cells[side.cell * s.element.size() + s.element.side_nodes[side.side][k]];
      table.for_each_face(side.cell, side.side, [&](const Index face, const FaceLink link) {
        const Matrix own = transpose(links[link.code]) * (to_basis * trace);
        Matrix &sum = sums.try_emplace(face, n + 1, 1).first->second;
        for (std::size_t k = 0; k < n; ++k)
          sum(k, 0) += own(k, 0) * (link.is_subface() ? s.element.cell.face().n_vertices() : 1);
        sum(n, 0) += link.is_subface() ? 0 : 1;
      });
    }
    Array<double> shared(table.n_faces, 0.0);
    for (std::size_t k = 0; k <= n && table.communicator().size() > 1; ++k) {
      for (const auto &[face, sum] : sums)
        shared[face] = sum(k, 0);
      table.free_faces.add_to_owners(shared.data());
      table.free_faces.update_ghosts(shared.data());
      for (auto &[face, sum] : sums)
        sum(k, 0) = shared[face];
    }
    faces = std::move(sums);
  }

  /// The values at some points of a side that is a whole face, and the side's share of that face.
  std::pair<Matrix, double> on(const ContactSide &side, const Matrix &basis_values) const
  {
    const Matrix &sum = faces.at(table.face(side.cell, side.side));
    Matrix coefficients(n, 1);
    for (std::size_t k = 0; k < n; ++k)
      coefficients(k, 0) = side.sign * sum(k, 0);
    return {basis_values * (links[table.link(side.cell, side.side).code] * coefficients),
            1 / sum(n, 0)};
  }

  const Polynomials basis;

private:
  const std::size_t n;
  const CellTable &table;
  const std::vector<Matrix> links;
  std::unordered_map<Index, Matrix> faces;
};
} // namespace

void add_contact_bounds(BoundTerms &terms)
{
  const CellTable &table = terms.s.table;
  if (terms.flux.space().problem().contacts.empty())
    return;
  const ContactJumps jumps(terms.s);
  std::vector<BoundaryFace> sides;
  for (const ContactSide &side : table.contacts)
    if (side.resistance > 0 && table.face(side.cell, side.side) < table.n_faces)
      sides.push_back({side.cell, side.side, 0});
  std::stable_sort(sides.begin(), sides.end(), comes_first);

  VectorValues sigma(terms.flux.space());
  Matrix basis_values;
  SideQuadrature(table, terms.flux.space().element(), 2 * terms.s.element.degree)
      .run(sides, {}, [&](const SideValues &values) {
        if (basis_values.rows == 0)
          basis_values = jumps.basis.values(values.rule.points);
        sigma.reinit(values.cells, terms.balanced.values().flux, values.points);
        for (unsigned int l = 0; l < values.cells.n; ++l) {
          const ContactSide &side =
              table.contacts[table.resisting_contact(values.cells.cells[l], values.side)];
          const auto [jump, share] = jumps.on(side, basis_values);
          for (std::size_t q = 0; q < values.size(); ++q) {
            const Vec3 normal = values.normal(q);
            const double flow = (dot(sigma[q], normal) / sqrt(dot(normal, normal)))[l];
            const double weight = share * values.weight(q)[l], r = side.resistance;
            terms.cells[side.cell].other_squares += weight * std::pow(jump(q, 0) - r * flow, 2) / r;
            terms.s_energy += weight * jump(q, 0) * jump(q, 0) / r;
            terms.sigma_energy += weight * r * flow * flow;
            terms.g_energy += weight * r * flow * flow;
            terms.work += weight * jump(q, 0) * flow;
          }
        }
      });
}
} // namespace wgmg::internal
