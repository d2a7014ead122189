#pragma once

#include "fe/cell_table.h"
#include "fe/element.h"

namespace wgmg::internal
{
/// Fills CellTable::contacts. `inner_ids` has an id for each side of each cell, or is empty. A
/// contact that holds no face is an InputError. Collective.
void find_contacts(CellTable &table, const Element &element, const Problem &problem,
                   const std::vector<unsigned int> &inner_ids);
} // namespace wgmg::internal
