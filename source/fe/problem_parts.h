#pragma once

#include <wgmg/problem/problem.h>

#include "base/communicator.h"

#include <unordered_map>

namespace wgmg::internal
{
/// Throws an InputError if a field has a number of components that makes no sense for it.
void check_components(const Problem &problem, int dim);

/// Maps material ids to indices in Problem::regions. An id in two regions is an InputError.
std::unordered_map<unsigned int, unsigned int> regions_by_id(const Problem &problem);

/// For boundary faces with the given ids and centres, the index in Problem::boundary_parts, or
/// their count. A face in two parts, or a `where` that no face meets, is an InputError. Collective.
std::vector<unsigned int> find_boundary_parts(const Problem &problem, int dim,
                                              const std::vector<unsigned int> &ids,
                                              const std::vector<Position> &centres,
                                              const std::vector<Position> &normals,
                                              const Communicator &comm);
} // namespace wgmg::internal
