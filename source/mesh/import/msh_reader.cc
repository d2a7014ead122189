#include "mesh/import/msh_reader.h"

#include "mesh/import/msh_cursor.h"
#include "mesh/import/patch_collector.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>
#include <set>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// The dimension and the tag.
using EntityKey = std::pair<int, int>;

class MshReader
{
public:
  MshReader(const std::string_view bytes, ElementTypes &types, GmshModel &model)
      : in(model.path, bytes), types(types), model(model)
  {
    for (std::string name = in.begin_section(); !name.empty(); name = in.begin_section())
      if (read_section(name))
        in.end_section();
      else
        in.skip_section();
    if (version == 0)
      in.fail("the file has no $MeshFormat.\nSave the mesh from Gmsh in format 4.1 or 2.2.");
    if (!has_elements)
      in.fail("the file ends before $Elements.\n"
              "It is truncated, or the model was saved before it was meshed.");
    check_partitions();
    sort_by_entity();
  }

private:
  /// The file of a single partition may list the entities of all, but has only its own elements.
  void check_partitions()
  {
    std::set<int> present;
    for (const auto &[key, list] : elements)
      if (const auto found = partitions.find(key.first); found != partitions.end())
        present.insert(found->second);
    if (n_partitions > 1 && present.size() == 1)
      in.fail("the file holds only one of " + std::to_string(n_partitions) +
              " partitions.\nSave all in one file (Mesh.PartitionSplitMeshFiles = 0).");
  }

  bool read_section(const std::string &name)
  {
    const bool is_nodes = name == "Nodes" || name == "ParametricNodes";
    if (version == 0 && (is_nodes || name == "Elements"))
      in.damaged("$" + name + " comes before $MeshFormat");
    has_elements = has_elements || name == "Elements";
    model.is_periodic = model.is_periodic || name == "Periodic";
    if (name == "MeshFormat" && version == 0)
      format();
    else if (name == "PhysicalNames")
      names();
    else if (version == 4 && (name == "Entities" || name == "PartitionedEntities"))
      entities(name != "Entities");
    else if (is_nodes)
      version == 4 ? nodes_4() : nodes_2(name != "Nodes");
    else if (name == "Elements")
      version == 4 ? elements_4() : elements_2();
    else if (name == "ElementData")
      element_data();
    else
      return false;
    return true;
  }

  void format()
  {
    const double number = in.real("the version of the format");
    if (number != 4.1 && !(number >= 2 && number <= 2.2))
      in.fail("this version of the MSH format is not read.\n"
              "Convert it to 4.1 or 2.2: gmsh FILE -save -format msh41 -o NEW.msh");
    version = static_cast<int>(number);
    const int binary = in.integer("0 for text or 1 for binary");
    const int width = in.integer("the size of a number");
    if (binary != 0 && (binary != 1 || (width != 8 && (width != 4 || version == 2))))
      in.damaged("the header gives an unknown type of file or size of number");
    in.end_line();
    if (binary == 1)
      in.switch_to_binary(version == 2 ? 4 : width);
  }

  void names()
  {
    for (int n = in.text_integer("the number of names"); n > 0; --n) {
      const int dim = dimension(in.text_integer("the dimension of a group"));
      const int number = group(in.text_integer("the number of a group"));
      const std::string_view line = in.rest_of_line();
      const std::size_t first = line.find('"'), last = line.rfind('"');
      if (first == last)
        in.damaged("expected a name in double quotes");
      const std::string_view name = line.substr(first + 1, last - first - 1);
      if (model.names.try_emplace({dim, number}, name).first->second != name)
        in.damaged("group " + std::to_string(number) + " has two names");
    }
  }

  void element_data()
  {
    std::string name;
    for (int n = in.text_integer("the number of string tags"), i = 0; i < n; ++i) {
      in.end_line();
      const std::string_view line = in.rest_of_line();
      if (const std::size_t first = line.find('"'); i == 0)
        name = first < line.rfind('"') ? line.substr(first + 1, line.rfind('"') - first - 1) : line;
    }
    for (int n = in.text_integer("the number of real tags"); n > 0; --n)
      in.word("a real tag");
    std::vector<int> tags; // the time step, the components and the elements
    for (int n = in.text_integer("the number of integer tags"); n > 0; --n)
      tags.push_back(in.text_integer("an integer tag"));
    if (tags.size() < 3 || tags[1] < 1 || tags[1] > 1000)
      in.damaged("$ElementData lacks its numbers of components and of elements");
    in.end_line();

    // Of several time steps, the first counts.
    auto &[n_components, values] = model.views[name];
    n_components = values.empty() ? tags[1] : n_components;
    for (int n = tags[2]; n > 0; --n) {
      const std::uint64_t element =
          in.is_binary() ? in.integer("the tag of an element") : in.size("the tag of an element");
      std::vector<double> own(tags[1]);
      for (double &value : own)
        value = in.real("a value");
      if (own.size() == n_components)
        values.try_emplace(element, std::move(own));
    }
  }

  void entities(const bool partitioned)
  {
    if (partitioned)
      n_partitions = in.size("the number of partitions");
    for (auto n = partitioned ? in.size("the number of ghost entities") : 0; n > 0; --n)
      skip_integers(2, "a ghost entity");
    std::array<std::uint64_t, 4> counts{};
    for (auto &count : counts)
      count = in.size("the number of entities");
    for (int dim = 0; dim <= 3; ++dim)
      for (auto n = counts[dim]; n > 0; --n)
        entity(dim, partitioned);
  }

  void entity(const int dim, const bool partitioned)
  {
    const int tag = in.integer("the tag of an entity");
    EntityKey parent = {-1, 0};
    if (partitioned) {
      parent.first = dimension(in.integer("the dimension of a parent entity"));
      parent.second = in.integer("the tag of a parent entity");
      const std::uint64_t n = in.size("the number of partitions");
      for (std::uint64_t i = 0; i < n; ++i)
        if (const int partition = in.integer("a partition"); n == 1 && parent.first == dim)
          partitions[{dim, tag}] = partition;
    }
    // An empty box may be written as 1.797693134862316e+308, which no double holds.
    for (int i = 0; i < (dim == 0 ? 3 : 6); ++i)
      in.is_binary() ? void(in.real("a bounding box")) : void(in.word("a bounding box"));
    std::vector<long> numbers;
    for (auto n = in.size("the number of physical groups"); n > 0; --n)
      numbers.push_back(group(in.integer("the number of a group")));
    skip_integers(dim > 0 ? in.size("the number of bounding entities") : 0, "a bounding entity");

    // A piece of a partitioned entity has the groups of the whole, and an interface between pieces
    // none.
    Index groups = model.group_set(parent.first > dim ? std::vector<long>() : numbers);
    if (const auto whole = entity_groups.find(parent);
        whole != entity_groups.end() && parent.first == dim && whole->second != 0)
      groups = whole->second;
    if (!entity_groups.try_emplace({dim, tag}, groups).second)
      in.damaged("entity " + std::to_string(tag) + " is listed twice");
  }

  void nodes_2(const bool parametric)
  {
    for (int n = count_2("the number of nodes"); n > 0; --n) {
      number_node({4, 0});
      read_position([&] {
        const int dim = parametric ? dimension(in.integer("the dimension of an entity")) : 0;
        skip_integers(parametric ? 1 : 0, "the tag of an entity");
        return dim % 3;
      });
    }
  }

  void nodes_4()
  {
    read_blocks("nodes", [&](const EntityKey &entity, const int parametric, const std::uint64_t n) {
      for (std::uint64_t i = 0; i < n; ++i)
        number_node(entity);
      for (std::uint64_t i = 0; i < n; ++i)
        read_position([&] { return parametric != 0 ? entity.first : 0; });
    });
  }

  /// Each physical group counts as an entity.
  void elements_2()
  {
    for (int left = count_2("the number of elements"); left > 0;) {
      std::uint64_t tag = in.is_binary() ? 0 : in.size("the tag of an element");
      const ElementType type = element_type(in.integer("the type of an element"));
      const int n = in.is_binary() ? in.integer("the number of elements in a block") : 1;
      const int n_tags = in.integer("the number of tags");
      if (n < 0 || n > left || n_tags < 0)
        in.damaged("a block of elements has a wrong count");
      for (int i = 0; i < n; ++i, --left) {
        tag = in.is_binary() ? in.size("the tag of an element") : tag;
        const int number = n_tags > 0 ? group(in.integer("the number of a group")) : 0;
        skip_integers(std::max(n_tags - 1, 0), "a tag of an element");
        const EntityKey entity = {
            topology(type.shape).dim,
            group_order.try_emplace(number, group_order.size()).first->second};
        if (const auto [known, is_new] = entity_groups.try_emplace(entity, 0);
            is_new && number != 0)
          known->second = model.group_set({number});
        read_element(tag, type, entity);
      }
    }
  }

  void elements_4()
  {
    const bool are_declared = !entity_groups.empty() && !has_undeclared;
    has_undeclared = !are_declared;
    read_blocks("elements", [&](const EntityKey &entity, const int number, std::uint64_t n) {
      const ElementType type = element_type(number);
      if (entity_groups.try_emplace(entity, 0).second && are_declared)
        in.damaged("$Entities lacks entity " + std::to_string(entity.second) + " of dimension " +
                   std::to_string(entity.first));
      if (topology(type.shape).dim != entity.first)
        in.damaged("the type of these elements does not fit the dimension of their entity");
      for (; n > 0; --n)
        read_element(in.size("the tag of an element"), type, entity);
    });
  }

  /// Calls `read(entity, the third number of its header, its count)` for each block of version 4.1.
  template <typename Read>
  void read_blocks(const std::string &what, const Read &read)
  {
    const std::uint64_t n_blocks = in.size("the number of blocks");
    const std::uint64_t stated = in.size("the number of entries");
    in.size("the lowest tag");
    in.size("the highest tag");
    std::uint64_t found = 0;
    for (std::uint64_t block = 0; block < n_blocks; ++block) {
      const int dim = dimension(in.integer("the dimension of an entity"));
      const int tag = in.integer("the tag of an entity"), kind = in.integer("the type of a block");
      const std::uint64_t n = in.size("the number of entries in a block");
      read(EntityKey{dim, tag}, kind, n);
      found += n;
    }
    if (stated != found)
      in.damaged("the section announces " + std::to_string(stated) + " " + what + ", but has " +
                 std::to_string(found));
  }

  void number_node(const EntityKey &entity)
  {
    const std::uint64_t tag = in.size("the tag of a node");
    if (!node_numbers.try_emplace(tag, node_numbers.size()).second)
      in.damaged("node " + std::to_string(tag) + " is listed twice");
    node_entities.push_back(entity);
  }

  template <typename Count>
  void read_position(const Count &count_parameters)
  {
    for (double &coordinate : model.nodes.emplace_back())
      if (!std::isfinite(coordinate = in.real("a coordinate")))
        in.damaged("a coordinate is not finite");
    for (int n = count_parameters(); n > 0; --n)
      in.real("a parametric coordinate");
    in.end_record();
  }

  void read_element(const std::uint64_t tag, const ElementType &type, const EntityKey &entity)
  {
    nodes.clear();
    for (unsigned int i = 0; i < type.n_nodes; ++i) {
      const std::uint64_t node = in.size("the tag of a node");
      const auto found = node_numbers.find(node);
      if (found == node_numbers.end())
        in.damaged("element " + std::to_string(tag) + " uses node " + std::to_string(node) +
                   ", which $Nodes lacks");
      nodes.push_back(found->second);
      if (version == 2)
        node_entities[found->second] = std::min(node_entities[found->second], entity);
    }
    in.end_record();
    elements[{entity, type.shape}].push_back(
        GmshModel::element(tag, type.shape, entity_groups[entity], nodes));
    patches.add(type, nodes, entity_groups[entity]);
  }

  /// Gmsh's order, so that a script and the file that it saves give the same mesh.
  void sort_by_entity()
  {
    std::vector<Index> order(model.nodes.size()), numbers(order.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](const Index a, const Index b) {
      return node_entities[a] < node_entities[b];
    });
    const std::vector<Position> as_read = model.nodes;
    for (Index i = 0; i < order.size(); ++i)
      model.nodes[numbers[order[i]] = i] = as_read[order[i]];

    model.dim = !elements.empty() && elements.rbegin()->first.first.first == 3 ? 3 : 2;
    for (auto &[key, list] : elements)
      for (GmshElement &element : list) {
        for (unsigned int i = 0; i < element.n_corners(); ++i)
          element.corners[i] = numbers[element.corners[i]];
        model.add(element);
      }
    model.patches = patches.finish(model.dim);
    for (Patch &patch : model.patches)
      for (Index &corner : patch.corners)
        corner = numbers[corner];
    for (const auto &[entity, groups] : entity_groups)
      for (const long number : model.group_sets[groups])
        model.names.try_emplace({entity.first, number});
  }

  ElementType element_type(const int type)
  {
    const std::optional<ElementType> known = types(type);
    if (!known)
      in.fail("elements of type " + std::to_string(type) +
              " are not read.\nUse triangles, quadrilaterals, tetrahedra, pyramids, prisms or "
              "hexahedra.");
    return *known;
  }

  int count_2(const char *what)
  {
    const int count = in.text_integer(what);
    if (count < 0)
      in.damaged(std::string(what) + " is negative");
    in.end_line();
    return count;
  }

  void skip_integers(std::uint64_t count, const char *what)
  {
    for (; count > 0; --count)
      in.integer(what);
  }

  int dimension(const int dim) const
  {
    if (dim < 0 || dim > 3)
      in.damaged("there is no dimension " + std::to_string(dim));
    return dim;
  }

  /// The sign of a group's number only tells an orientation.
  int group(const int number) const
  {
    if (number == INT_MIN)
      in.damaged("the number of a group is out of range");
    return std::abs(number);
  }

  MshCursor in;
  ElementTypes &types;
  GmshModel &model;
  PatchCollector patches{model.nodes};
  int version = 0;
  bool has_elements = false, has_undeclared = false;
  std::map<EntityKey, Index> entity_groups;
  std::map<int, int> group_order;
  std::uint64_t n_partitions = 0;
  std::map<EntityKey, int> partitions; ///< of the entities that lie in only one
  std::unordered_map<std::uint64_t, Index> node_numbers;
  std::vector<EntityKey> node_entities;
  std::vector<Index> nodes; ///< of one element
  std::map<std::pair<EntityKey, ElementShape>, std::vector<GmshElement>> elements;
};
} // namespace

void read_msh(const std::string_view bytes, ElementTypes &types, GmshModel &model)
{
  MshReader(bytes, types, model);
}
} // namespace wgmg::internal
