#pragma once

#include "mesh/import/gmsh_queries.h"
#include "mesh/import/msh_cursor.h"

#include <functional>
#include <set>
#include <unordered_map>

namespace wgmg::internal
{
struct ScreenedMsh
{
  /// A binary MSH file of the mesh alone, with nodes and elements numbered from 1 without gaps.
  std::string copy;

  std::vector<std::uint64_t> element_tags; ///< the user's tag of element i + 1 of the copy
  GroupNames names;                        ///< Gmsh would drop repeated names and shorten long ones
  std::set<std::pair<int, int>> undeclared_entities; ///< used, but not listed in $Entities
  bool periodic = false;
};

/// Checks every count, number and reference of an MSH file, and copies what Gmsh is to read. Gmsh
/// trusts a file's counts, names no line in its errors, and runs what it does not know as a script.
class MshScreen
{
public:
  MshScreen(const std::string &path, const std::string_view bytes, ElementTypes &types)
      : in(path, bytes), types(types)
  {
  }

  /// Goes through the file once. Throws InputError.
  ScreenedMsh run();

private:
  /// The sections that Gmsh gets, in the order that it needs.
  enum class Stage
  {
    start,
    format,
    entities,
    partitions,
    nodes,
    elements
  };

  void section(const std::string &name);
  void copy_section(Stage next, const std::string &name, const std::function<void()> &body);
  void format();
  void names();
  std::uint64_t new_node();
  std::uint64_t new_element(std::uint64_t tag);
  void coordinates();
  void skip_parameters(int count);
  ElementType element_type(int type);
  int dimension(int dim) const;
  int group(int number) const;

  // Format 2.2
  void nodes_2(bool parametric);
  void elements_2();
  int count_2(const char *what);

  // Format 4.1
  void partitions();
  void entities(bool partitioned);
  void entity(int dim, bool partitioned);
  void nodes_4();
  void elements_4();
  std::pair<std::uint64_t, std::uint64_t> counts_4();
  void check_total(const std::string &what, std::uint64_t stated, std::uint64_t found);
  int block_entity(bool must_be_declared);
  int entity_tag();

  template <typename Number>
  void element_nodes(const unsigned int n_nodes)
  {
    for (unsigned int i = 0; i < n_nodes; ++i) {
      const std::uint64_t tag = in.size("the tag of a node");
      const auto node = node_numbers.find(tag);
      if (node == node_numbers.end())
        in.damaged("element " + std::to_string(out.element_tags.back()) + " uses node " +
                   std::to_string(tag) + ", which $Nodes lacks");
      put(static_cast<Number>(node->second));
    }
    in.end_record();
  }

  template <typename T>
  T put(const T value)
  {
    out.copy.append(reinterpret_cast<const char *>(&value), sizeof(T));
    return value;
  }

  MshCursor in;
  ElementTypes &types;
  ScreenedMsh out;
  Stage stage = Stage::start;
  int version = 0;
  std::set<std::pair<int, int>> declared;
  std::set<int> own_partitions; ///< those that have an entity to themselves
  std::unordered_map<std::uint64_t, Index> node_numbers;
};
} // namespace wgmg::internal
