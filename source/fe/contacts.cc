#include "fe/contacts.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/mean_normal.h"
#include "fe/polytope/fan.h"
#include "fe/subcells/side_quadrature.h"

namespace wgmg::internal
{
namespace
{
using Claims = std::vector<std::pair<unsigned int, double>>; ///< contacts, with their resistances

std::unordered_map<unsigned int, Claims> claims_by_id(const std::vector<Contact> &contacts)
{
  std::unordered_map<unsigned int, Claims> claims;
  for (unsigned int c = 0; c < contacts.size(); ++c) {
    const Contact &contact = contacts[c];
    const auto is_bad = [](const double r) { return !(r >= 0 && std::isfinite(r)); };
    if (is_bad(contact.resistance) ||
        std::any_of(contact.resistances.begin(), contact.resistances.end(), is_bad) ||
        (!contact.resistances.empty() && contact.resistances.size() != contact.inner_ids.size()))
      throw InputError(
          "the contact \"" + contact.name +
          "\" needs a finite resistance of at least zero, or one for each of its ids.");
    for (std::size_t k = 0; k < contact.inner_ids.size(); ++k)
      claims[contact.inner_ids[k]].emplace_back(
          c, contact.resistances.empty() ? contact.resistance : contact.resistances[k]);
  }
  return claims;
}

void collect_contact_sides(CellTable &table, const std::vector<Contact> &contacts,
                           const std::vector<unsigned int> &inner_ids)
{
  const auto by_id = claims_by_id(contacts);
  std::vector<bool> is_outer(table.n_faces);
  for (const std::vector<BoundaryFace> *faces : {&table.boundary, &table.images})
    for (const BoundaryFace &face : *faces)
      is_outer[table.face(face.cell, face.side)] = true;

  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
      if (table.face(cell, side) < table.n_faces && is_outer[table.face(cell, side)])
        continue;
      const auto found =
          by_id.find(inner_ids.empty() ? 0 : inner_ids[table.first_side(cell) + side]);
      Claims claims = found != by_id.end() ? found->second : Claims();
      for (unsigned int c = 0; c < contacts.size(); ++c)
        if (contacts[c].where && contacts[c].where.value_on_face(
                                     table.reference.dim, table.centre(cell, side), {}, 0) != 0)
          claims.emplace_back(c, contacts[c].resistance);
      if (claims.empty())
        continue;

      ContactSide &own =
          table.contacts.emplace_back(ContactSide{cell, side, claims[0].first, 1, 0});
      for (const auto &[c, resistance] : claims) {
        if (c != own.contact && !contacts[c].name.empty() && !contacts[own.contact].name.empty())
          throw InputError("the contacts \"" + contacts[own.contact].name + "\" and \"" +
                           contacts[c].name + "\" both claim the face at " +
                           to_text(table.centre(cell, side), table.reference.dim) +
                           ".\nLet each face belong to one of them.");
        own.contact = contacts[c].name.empty() ? own.contact : c;
        own.resistance += resistance;
      }
    }
}

/// From the lower material to the higher, and within one along the axis nearest to the normals.
void orient_contacts(CellTable &table, const std::vector<Contact> &contacts)
{
  const auto number_of = [&](const ContactSide &side) {
    const std::vector<long> &numbers = contacts[side.contact].material_numbers;
    const unsigned int id = table.material_ids[side.cell];
    return id < numbers.size() ? double(numbers[id]) : double(id);
  };
  Array<double> sums(table.n_faces, 0.0);
  std::vector<double> normals(3 * contacts.size());
  for (const ContactSide &side : table.contacts) {
    table.for_each_face(side.cell, side.side,
                        [&](const Index face, FaceLink) { sums[face] += number_of(side); });
    for (int d = 0; d < 3; ++d)
      normals[3 * side.contact + d] += std::abs(area_vector(table, side.cell, side.side)[d]);
  }
  table.free_faces.add_to_owners(sums.data());
  table.free_faces.update_ghosts(sums.data());
  table.communicator().sum(normals);

  for (std::size_t c = 0; c < contacts.size(); ++c)
    if (normals[3 * c] + normals[3 * c + 1] + normals[3 * c + 2] == 0 && !contacts[c].name.empty())
      throw InputError(
          (contacts[c].origin.empty() ? "" : contacts[c].origin + ": ") + "the contact \"" +
          contacts[c].name +
          "\" holds no face between two cells.\nName faces inside the mesh. A Where is "
          "tested at their centres, and must allow for rounding.");
  for (ContactSide &side : table.contacts) {
    double rise = 0;
    table.for_each_face(side.cell, side.side, [&](const Index face, FaceLink) {
      rise = sums[face] - 2 * number_of(side);
    });
    const double *sizes = &normals[3 * std::size_t(side.contact)];
    const auto axis =
        std::max_element(sizes, sizes + 3, [](double a, double b) { return 1.000001 * a < b; }) -
        sizes;
    const Position normal = mean_normal(table, side.cell, side.side);
    side.sign = (rise != 0 ? rise : normal[axis] + 1e-6 * oblique_height(normal)) > 0 ? 1 : -1;
  }
}

void find_compliances(CellTable &table, const Element &element)
{
  const std::size_t n = element.face_size;
  table.compliances.assign(table.contacts.size() * n * n, 0.0);
  std::vector<BoundaryFace> sides;
  table.contact_numbers.assign(table.contacts.empty() ? 0 : table.cell_faces.size(), invalid_index);
  for (Index k = 0; k < table.contacts.size(); ++k)
    if (const ContactSide &side = table.contacts[k]; side.resistance > 0) {
      table.contact_numbers[table.first_side(side.cell) + side.side] = k;
      sides.push_back({side.cell, side.side, 0});
    }
  std::stable_sort(sides.begin(), sides.end(),
                   [](const BoundaryFace &a, const BoundaryFace &b) { return a.side < b.side; });

  SideQuadrature(table, element, element.load_degree).run(sides, {}, [&](const SideValues &values) {
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Batch weight = values.mean_weight(q) * values.mean_weight(q) / values.weight(q);
      for (unsigned int l = 0; l < values.cells.n; ++l) {
        const Index k = table.resisting_contact(values.cells.cells[l], values.side);
        for (std::size_t e = 0; e < n * n; ++e)
          table.compliances[k * n * n + e] += 0.5 * table.contacts[k].resistance * weight[l] *
                                              values.basis(q)[e / n][l] * values.basis(q)[e % n][l];
      }
    }
  });
}
} // namespace

void find_contacts(CellTable &table, const Element &element, const Problem &problem,
                   const std::vector<unsigned int> &inner_ids)
{
  if (problem.contacts.empty())
    return;
  table.communicator().together([&] { collect_contact_sides(table, problem.contacts, inner_ids); });
  orient_contacts(table, problem.contacts);
  find_compliances(table, element);
}
} // namespace wgmg::internal
