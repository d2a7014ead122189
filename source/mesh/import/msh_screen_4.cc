// The sections of format 4.1.

#include "mesh/import/msh_screen.h"

#include <climits>

namespace wgmg::internal
{
void MshScreen::partitions()
{
  const std::uint64_t n_partitions = in.size("the number of partitions");
  if (n_partitions > INT_MAX)
    in.damaged("there are too many partitions");
  for (auto n = in.size("the number of ghost entities"); n > 0; --n) {
    in.integer("the tag of a ghost entity");
    in.integer("a partition");
  }
  put(n_partitions);
  put<std::uint64_t>(0);
  entities(true);
  if (n_partitions > 1 && own_partitions.size() == 1)
    in.fail("the file holds only one of " + std::to_string(n_partitions) +
            " partitions.\nSave all in one file (Mesh.PartitionSplitMeshFiles = 0).");
}

void MshScreen::entities(const bool partitioned)
{
  std::array<std::uint64_t, 4> counts{};
  for (auto &count : counts)
    count = put(in.size("the number of entities"));
  for (int dim = 0; dim <= 3; ++dim)
    for (auto n = counts[dim]; n > 0; --n)
      entity(dim, partitioned);
}

void MshScreen::entity(const int dim, const bool partitioned)
{
  const int tag = put(entity_tag());
  if (!declared.emplace(dim, tag).second)
    in.damaged("entity " + std::to_string(tag) + " is listed twice");
  if (partitioned) {
    const int parent_dim = put(dimension(in.integer("the dimension of a parent entity")));
    put(in.integer("the tag of a parent entity"));
    const std::uint64_t n_partitions = put(in.size("the number of partitions"));
    for (std::uint64_t i = 0; i < n_partitions; ++i)
      if (const int partition = put(in.integer("a partition"));
          n_partitions == 1 && parent_dim == dim)
        own_partitions.insert(partition);
  }
  // Bounding boxes and bounding entities do not bear on the mesh, and are left empty. An empty
  // box may be written as 1.797693134862316e+308, which is beyond the range of a double.
  for (int i = 0; i < (dim == 0 ? 3 : 6); ++i) {
    if (in.is_binary())
      in.real("a bounding box");
    else
      in.word("a bounding box");
    put(0.0);
  }
  for (auto n = put(in.size("the number of physical groups")); n > 0; --n)
    put(group(in.integer("the number of a group")));
  if (dim > 0) {
    for (auto n = in.size("the number of bounding entities"); n > 0; --n)
      in.integer("a bounding entity");
    put<std::uint64_t>(0);
  }
}

void MshScreen::nodes_4()
{
  const auto [n_blocks, total] = counts_4();
  for (std::uint64_t block = 0; block < n_blocks; ++block) {
    const int dim = block_entity(false);
    const bool parametric = in.integer("0 or 1 for parametric nodes") != 0;
    put(0);
    const std::uint64_t n = put(in.size("the number of nodes in a block"));
    for (std::uint64_t i = 0; i < n; ++i)
      put(new_node());
    for (std::uint64_t i = 0; i < n; ++i) {
      coordinates();
      skip_parameters(parametric ? dim : 0);
      in.end_record();
    }
  }
  check_total("nodes", total, node_numbers.size());
}

void MshScreen::elements_4()
{
  const auto [n_blocks, total] = counts_4();
  for (std::uint64_t block = 0; block < n_blocks; ++block) {
    const int dim = block_entity(!declared.empty());
    const ElementType type = element_type(put(in.integer("the type of an element")));
    if (topology(type.shape).dim != dim)
      in.damaged("the type of these elements does not fit the dimension of their entity");
    for (auto n = put(in.size("the number of elements in a block")); n > 0; --n) {
      put(new_element(in.size("the tag of an element")));
      element_nodes<std::uint64_t>(type.n_nodes);
    }
  }
  check_total("elements", total, out.element_tags.size());
}

std::pair<std::uint64_t, std::uint64_t> MshScreen::counts_4()
{
  const std::uint64_t n_blocks = put(in.size("the number of blocks"));
  const std::uint64_t total = put(in.size("the number of entries"));
  in.size("the lowest tag");
  in.size("the highest tag");
  put<std::uint64_t>(1);
  put(total);
  return {n_blocks, total};
}

void MshScreen::check_total(const std::string &what, const std::uint64_t stated,
                            const std::uint64_t found)
{
  if (stated != found)
    in.damaged("the section announces " + std::to_string(stated) + " " + what + ", but has " +
               std::to_string(found));
}

/// Copies the entity that a block belongs to, and returns its dimension.
int MshScreen::block_entity(const bool must_be_declared)
{
  const int dim = put(dimension(in.integer("the dimension of an entity")));
  const int tag = put(entity_tag());
  if (declared.count({dim, tag}) == 0) {
    if (must_be_declared)
      in.damaged("$Entities lacks entity " + std::to_string(tag) + " of dimension " +
                 std::to_string(dim));
    out.undeclared_entities.emplace(dim, tag);
  }
  return dim;
}

int MshScreen::entity_tag()
{
  const int tag = in.integer("the tag of an entity");
  if (tag < 0)
    in.damaged("the tag of an entity is negative");
  return tag;
}
} // namespace wgmg::internal
