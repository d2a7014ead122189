#include "fe/problem_parts.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
std::string at(const std::string &origin)
{
  return origin.empty() ? "" : origin + ": ";
}

template <typename Part>
std::string title(const Part &part)
{
  return '"' + part.name + '"' + (part.origin.empty() ? "" : " (" + part.origin + ")");
}

void require_scalar(const Field &field, const std::string &name)
{
  if (field.n_components() != 1)
    throw InputError(at(field.origin) + name + " must have one component, not " +
                     std::to_string(field.n_components()) + ".");
}

/// Whether each face meets a part's conditions.
std::vector<bool> members(const BoundaryPart &part, const int dim,
                          const std::vector<unsigned int> &ids,
                          const std::vector<double> &coordinates, const std::vector<double> &faces)
{
  std::vector<double> met(ids.size(), 1.0);
  if (part.where)
    part.where.evaluate_on_face(dim, ids.size(), coordinates.data(), faces.data(), met.data());
  std::vector<unsigned int> own_ids = part.boundary_ids;
  std::sort(own_ids.begin(), own_ids.end());
  const bool any_id = own_ids.empty() && part.where;
  std::vector<bool> result(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i)
    result[i] = met[i] != 0 && ((any_id && ids[i] < sealed_boundary_id) ||
                                std::binary_search(own_ids.begin(), own_ids.end(), ids[i]));
  return result;
}
} // namespace

void check_components(const Problem &problem, const int dim)
{
  const auto check_material = [dim](const Material &material) {
    const int n = int(material.coefficient.n_components());
    if (n != 1 && n != dim && n != dim * dim)
      throw InputError(at(material.coefficient.origin) + "a coefficient must have 1, " +
                       std::to_string(dim) + " or " + std::to_string(dim * dim) +
                       " components, not " + std::to_string(n) + ".");
    require_scalar(material.source, "a source");
    require_scalar(material.reaction, "a reaction");
  };
  const auto check_condition = [](const BoundaryCondition &condition) {
    require_scalar(condition.value, "a boundary value");
    if (condition.type == BoundaryType::robin)
      require_scalar(condition.robin_coefficient, "a Robin coefficient");
  };
  check_material(problem.material);
  for (const Region &region : problem.regions)
    check_material(region.material);
  check_condition(problem.boundary);
  for (const BoundaryPart &part : problem.boundary_parts) {
    check_condition(part.condition);
    if (part.where)
      require_scalar(part.where, "a condition on boundary faces");
  }
}

std::unordered_map<unsigned int, unsigned int> regions_by_id(const Problem &problem)
{
  std::unordered_map<unsigned int, unsigned int> regions;
  for (unsigned int r = 0; r < problem.regions.size(); ++r)
    for (const unsigned int id : problem.regions[r].material_ids)
      if (const unsigned int first = regions.try_emplace(id, r).first->second; first != r)
        throw InputError("the materials " + title(problem.regions[first]) + " and " +
                         title(problem.regions[r]) +
                         " claim the same cells.\nLet each cell belong to one of them.");
  return regions;
}

std::vector<unsigned int> find_boundary_parts(const Problem &problem, const int dim,
                                              const std::vector<unsigned int> &ids,
                                              const std::vector<Position> &centres,
                                              const std::vector<Position> &normals,
                                              const Communicator &comm)
{
  const std::vector<BoundaryPart> &parts = problem.boundary_parts;
  const std::size_t n = ids.size();
  std::vector<double> coordinates(3 * n), faces(4 * n);
  for (std::size_t i = 0; i < n; ++i)
    for (int d = 0; d < 3; ++d) {
      coordinates[d * n + i] = centres[i][d];
      faces[d * n + i] = normals[i][d];
    }

  std::vector<unsigned int> found(n, parts.size());
  for (std::size_t i = 0; i < n; ++i)
    found[i] += ids[i] == sealed_boundary_id ? 1 : 0;
  std::vector<double> counts(parts.size(), 0.0);
  comm.together([&] {
    for (unsigned int p = 0; p < parts.size(); ++p) {
      const std::vector<bool> is_member = members(parts[p], dim, ids, coordinates, faces);
      for (std::size_t i = 0; i < n; ++i)
        if (is_member[i]) {
          if (found[i] < parts.size())
            throw InputError("the boundaries " + title(parts[found[i]]) + " and " +
                             title(parts[p]) + " both claim the face at " +
                             to_text(centres[i], dim) + ".\nLet each face belong to one of them.");
          found[i] = p;
          ++counts[p];
        }
    }
  });

  comm.sum(counts);
  for (unsigned int p = 0; p < parts.size(); ++p)
    if (parts[p].where && counts[p] == 0)
      throw InputError(at(parts[p].origin) + "no boundary face meets the Where of \"" +
                       parts[p].name +
                       "\".\nIt is tested at the centres of the faces: allow for rounding, as in "
                       "x < 1e-9, or refine the mesh.");
  return found;
}
} // namespace wgmg::internal
