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

  std::vector<std::vector<DirectoryEntry>> entries(comm.size());
  for (const DirectoryEntry &entry : published)
    entries[keeper(entry.key)].push_back(entry);
  std::unordered_map<Position, GlobalIndex, boost::hash<Position>> kept;
  for (const std::vector<DirectoryEntry> &from_rank : comm.exchange(entries))
    for (const DirectoryEntry &entry : from_rank)
      kept.emplace(entry.key, entry.value);

  std::vector<std::vector<Position>> questions(comm.size());
  for (const Position &key : keys)
    questions[keeper(key)].push_back(key);
  std::vector<std::vector<GlobalIndex>> answers;
  for (const std::vector<Position> &from_rank : comm.exchange(questions)) {
    answers.emplace_back();
    for (const Position &key : from_rank) {
      const auto found = kept.find(key);
      answers.back().push_back(found == kept.end() ? invalid_global_index : found->second);
    }
  }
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
