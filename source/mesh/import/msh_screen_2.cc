// The sections of format 2.2.

#include "mesh/import/msh_screen.h"

namespace wgmg::internal
{
void MshScreen::nodes_2(const bool parametric)
{
  for (int n = count_2("the number of nodes"); n > 0; --n) {
    put<int>(static_cast<int>(new_node()));
    coordinates();
    if (parametric) {
      const int dim = dimension(in.integer("the dimension of an entity"));
      in.integer("the tag of an entity");
      skip_parameters(dim % 3);
    }
    in.end_record();
  }
}

/// Gmsh gives a physical group to the whole entity of an element, so that elements which share an
/// entity would share all their groups. In the copy, each group is therefore its own entity.
void MshScreen::elements_2()
{
  std::map<int, int> entity_of_group;
  for (int left = count_2("the number of elements"); left > 0;) {
    std::uint64_t tag = in.is_binary() ? 0 : in.size("the tag of an element");
    const int type = in.integer("the type of an element");
    const unsigned int n_nodes = element_type(type).n_nodes;
    const int n = in.is_binary() ? in.integer("the number of elements in a block") : 1;
    const int n_tags = in.integer("the number of tags");
    if (n < 0 || n > left || n_tags < 0)
      in.damaged("a block of elements has a wrong count");
    for (int i = 0; i < n; ++i, --left) {
      if (in.is_binary())
        tag = in.size("the tag of an element");
      const int number = n_tags > 0 ? group(in.integer("the number of a group")) : 0;
      for (int t = 1; t < n_tags; ++t)
        in.integer("a tag of an element");
      const int entity =
          entity_of_group.try_emplace(number, entity_of_group.size() + 1).first->second;
      for (const int value : {type, 1, 2, static_cast<int>(new_element(tag)), number, entity})
        put(value);
      element_nodes<int>(n_nodes);
    }
  }
}

int MshScreen::count_2(const char *what)
{
  const int count = in.text_integer(what);
  if (count < 0)
    in.damaged(std::string(what) + " is negative");
  in.end_line();
  out.copy += std::to_string(count) + "\n";
  return count;
}
} // namespace wgmg::internal
