#include "base/directory.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace wgmg::internal
{
std::vector<GlobalIndex> look_up(const Communicator &comm,
                                 const std::vector<DirectoryEntry> &published,
                                 const std::vector<Position> &keys)
{
  const boost::hash<Position> hash;
  const auto keeper = [&](const Position &key) { return (hash(key) >> 20) % comm.size(); };

  // The keys are mostly far fewer than the entries, so it is they that go into a table.
  std::vector<std::vector<Position>> questions(comm.size());
  for (const Position &key : keys)
    questions[keeper(key)].push_back(key);
  questions = comm.exchange(questions);
  std::unordered_map<Position, GlobalIndex, boost::hash<Position>> wanted;
  wanted.max_load_factor(0.25);
  for (const std::vector<Position> &from_rank : questions)
    for (const Position &key : from_rank)
      wanted.emplace(key, invalid_global_index);

  std::vector<std::vector<DirectoryEntry>> entries(comm.size());
  for (const DirectoryEntry &entry : published)
    entries[keeper(entry.key)].push_back(entry);
  for (const std::vector<DirectoryEntry> &from_rank : comm.exchange(entries))
    for (const DirectoryEntry &entry : from_rank)
      if (const auto found = wanted.find(entry.key);
          found != wanted.end() && found->second == invalid_global_index)
        found->second = entry.value;

  std::vector<std::vector<GlobalIndex>> answers(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank)
    for (const Position &key : questions[rank])
      answers[rank].push_back(wanted.at(key));
  answers = comm.exchange(answers);

  std::vector<std::size_t> next(comm.size(), 0);
  std::vector<GlobalIndex> values;
  values.reserve(keys.size());
  for (const Position &key : keys) {
    const std::size_t rank = keeper(key);
    values.push_back(answers[rank][next[rank]++]);
  }
  return values;
}
} // namespace wgmg::internal
