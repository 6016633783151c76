// Stores chains as they are held in memory: each hyperplane once for the whole store, and each
// solid as h-vectors over a list of hyperplane ids. Deleting a solid leaves its hyperplanes.
// delete_unused_hyperplanes() removes those by mark and sweep.

#include "store/solids/solid_table.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "gc/workspace.h"
#include "io/errors.h"
#include "io/text/json.h"
#include "kernel/support/job.h"
#include "store/solids/label_record.h"
#include "store/solids/outline_record.h"
#include "store/sql/connection.h"
#include "store/sql/record.h"

namespace polychain {
namespace {

constexpr std::uint64_t flag_count = static_cast<std::uint64_t>(Flag::Zero);

/// The id of each hyperplane in the table, by the bytes of its record.
using HyperplaneIds = std::unordered_map<std::string_view, std::int64_t>;

std::string hyperplane_record(const Row& row) {
  RecordWriter writer;
  writer.whole(row.size());
  writer.integers(row);
  return std::move(writer).finish();
}

Row hyperplane_from(std::string_view record) {
  RecordReader reader(record);
  Row row(reader.count());
  reader.integers(row);
  return row;
}

/// Finds the solids' hyperplanes in the table, and adds those that it lacks. Rows are canonical, so
/// equal hyperplanes have equal records.
HyperplaneIds intern_hyperplanes(Database& database, std::span<const SolidRows> solids) {
  HyperplaneIds ids;
  std::vector<std::string_view> distinct;
  std::vector<SqlValue> hashes;
  for (const SolidRows& solid : solids) {
    for (const std::string& record : solid.hyperplanes) {
      if (!ids.emplace(record, 0).second) continue;
      distinct.push_back(record);
      hashes.emplace_back(std::int64_t{checksum_of(record)});
    }
  }
  database.run_for_keys("SELECT id, coefficients FROM hyperplanes WHERE hash IN", {}, hashes,
                        [&](const SqlRow& row) {
                          const auto entry = ids.find(row.bytes(1));
                          if (entry != ids.end()) entry->second = row.integer(0);
                        });
  std::erase_if(distinct, [&](std::string_view record) { return ids.at(record) != 0; });
  std::int64_t next = take_ids(database, distinct.size());
  std::vector<SqlValue> values;
  for (const std::string_view record : distinct) {
    values.insert(values.end(), {next, std::int64_t{checksum_of(record)}, Blob{record}});
    ids.at(record) = next++;
  }
  database.insert("hyperplanes", 3, values);
  return ids;
}

std::string cells_record(const SolidRows& solid, const HyperplaneIds& ids) {
  RecordWriter writer;
  writer.whole(solid.dimension);
  writer.whole(solid.hyperplanes.size());
  for (const std::string& record : solid.hyperplanes) writer.whole(ids.at(record));
  writer.whole(solid.cells.size());
  for (std::size_t i = 0; i < solid.cells.size(); ++i) {
    writer.whole(solid.cells[i].size());
    for (const Component component : solid.cells[i]) {
      writer.whole(static_cast<std::uint64_t>(component.plane()) * flag_count +
                   static_cast<std::uint64_t>(component.flag()));
    }
  }
  return std::move(writer).finish();
}

/// What cells_record() wrote.
struct StoredChain {
  explicit StoredChain(std::string_view record) {
    RecordReader reader(record);
    dimension = static_cast<int>(reader.below(max_dimension + 1));
    hyperplanes.resize(reader.count());
    for (std::int64_t& id : hyperplanes) id = static_cast<std::int64_t>(reader.whole());
    for (std::size_t cell = reader.count(); cell > 0; --cell) {
      for (std::size_t i = reader.count(); i > 0; --i) {
        const std::uint64_t code = reader.below(hyperplanes.size() * flag_count);
        cells.items.emplace_back(static_cast<PlaneId>(code / flag_count),
                                 static_cast<Flag>(code % flag_count));
      }
      cells.close();
    }
  }

  int dimension;
  std::vector<std::int64_t> hyperplanes;
  CellList cells;
};

/// Visits a whole table a part at a time. The query's first column is the id, which is above $1.
void scan(Database& database, const std::string& query, const RowHandler& on_row,
          const std::function<void()>& after_part = {}) {
  for (std::int64_t done = -1, last = 0; done != last;) {
    checkpoint();
    done = last;
    database.run(query + " WHERE id > $1 ORDER BY id LIMIT 1024", {done}, [&](const SqlRow& row) {
      last = row.integer(0);
      on_row(row);
    });
    if (after_part) after_part();
  }
}

}  // namespace

SolidRows::SolidRows(const NamedSolid& named) : name(named.name), attributes(named.attributes) {
  require_valid_name(name);
  try {
    require_json_object(attributes);
    // Take the chain first: computing the box and the outline could add flags to its cells.
    PortableChain chain = to_portable(named.solid);
    dimension = chain.dimension;
    for (const Row& row : chain.hyperplanes) hyperplanes.push_back(hyperplane_record(row));
    cells = std::move(chain.cells);
    box = index_box(named.solid);
    outline = outline_record(named.solid);
    if (const auto portable = portable_labels(named.solid)) labels = label_record(*portable);
  } catch (const Error&) {
    rethrow_at("'" + name + "'");
  }
}

Solid LoadedSolid::restore(const Space& space) const {
  try {
    const Solid solid = from_portable(chain, space);
    return labels.empty() ? solid : with_labels(solid, labels_from(labels));
  } catch (const InputError&) {
    rethrow_at("the stored solid '" + name + "' is damaged");
  }
}

void insert_solids(Database& database, std::span<const SolidRows> solids) {
  std::vector<SqlValue> names;
  for (const SolidRows& solid : solids) names.emplace_back(solid.name);
  delete_solids(database, names);

  const HyperplaneIds hyperplanes = intern_hyperplanes(database, solids);
  std::vector<std::string> cells(solids.size());
  std::vector<SqlValue> values;
  std::vector<SqlValue> labels;
  std::map<int, std::vector<IndexEntry>> boxes;
  std::int64_t id = take_ids(database, solids.size());
  for (std::size_t i = 0; i < solids.size(); ++i, ++id) {
    const SolidRows& solid = solids[i];
    cells[i] = cells_record(solid, hyperplanes);
    values.insert(values.end(),
                  {id, solid.name, solid.attributes, Blob{cells[i]}, Blob{solid.outline}});
    if (!solid.labels.empty()) labels.insert(labels.end(), {id, Blob{solid.labels}});
    boxes[solid.dimension].push_back({id, solid.box});
  }
  database.insert("solids", 5, values);
  if (!labels.empty()) require_label_table(database);
  database.insert("labels", 2, labels);
  for (const auto& [dimension, entries] : boxes)
    BoxIndex::of_solids(database, dimension).insert(entries);
}

void delete_solids(Database& database, std::span<const SqlValue> names) {
  std::vector<SqlValue> ids;
  database.run_for_keys("SELECT id FROM solids WHERE name IN", {}, names,
                        [&](const SqlRow& row) { ids.emplace_back(row.integer(0)); });
  database.run_for_keys("DELETE FROM solids WHERE id IN", {}, ids);
  if (!ids.empty() && has_label_table(database))
    database.run_for_keys("DELETE FROM labels WHERE solid IN", {}, ids);
  BoxIndex::remove_solids(database, ids);
}

std::int64_t solid_id(Database& database, const std::string& name) {
  require_valid_name(name);
  if (const auto id = database.integer("SELECT id FROM solids WHERE name = $1", {name})) return *id;
  throw_unknown_name(database, "solid", name);
}

std::vector<LoadedSolid> load_solids(Database& database, std::span<const SqlValue> ids) try {
  std::vector<LoadedSolid> solids;
  std::vector<std::vector<std::int64_t>> uses;
  std::unordered_map<std::int64_t, std::size_t> positions;  // Only if there may be labels.
  database.run_for_keys(
      "SELECT name, attributes, cells, id, (SELECT version FROM polychain)"
      " FROM solids WHERE id IN",
      {}, ids, [&](const SqlRow& row) {
        if (row.integer(4) == labelled_schema_version) positions[row.integer(3)] = solids.size();
        StoredChain chain(row.bytes(2));
        solids.push_back({std::string(row.bytes(0)),
                          std::string(row.bytes(1)),
                          {chain.dimension, {}, std::move(chain.cells)}});
        uses.push_back(std::move(chain.hyperplanes));
      });
  if (!positions.empty()) {
    database.run_for_keys("SELECT solid, record FROM labels WHERE solid IN", {}, ids,
                          [&](const SqlRow& row) {
                            const auto position = positions.find(row.integer(0));
                            if (position != positions.end())
                              solids[position->second].labels = row.bytes(1);
                          });
  }
  std::unordered_map<std::int64_t, Row> rows;
  std::vector<SqlValue> wanted;
  for (const auto& used : uses) {
    for (const std::int64_t id : used) {
      if (rows.try_emplace(id).second) wanted.emplace_back(id);
    }
  }
  database.run_for_keys(
      "SELECT id, coefficients FROM hyperplanes WHERE id IN", {}, wanted,
      [&](const SqlRow& row) { rows[row.integer(0)] = hyperplane_from(row.bytes(1)); });
  for (std::size_t i = 0; i < solids.size(); ++i) {
    for (const std::int64_t id : uses[i]) solids[i].chain.hyperplanes.push_back(rows[id]);
  }
  return solids;
} catch (const InputError&) {
  rethrow_at(database.name());
}

std::size_t delete_unused_hyperplanes(Database& database) {
  std::vector<bool> is_used(take_ids(database, 0));
  const auto mark_of = [&](std::int64_t id) {
    if (id < 0 || id >= std::ssize(is_used)) RecordReader::throw_damaged();
    return is_used[id];
  };
  scan(database, "SELECT id, cells FROM solids", [&](const SqlRow& row) {
    const StoredChain chain(row.bytes(1));
    for (const std::int64_t id : chain.hyperplanes) mark_of(id) = true;
  });
  std::size_t count = 0;
  std::vector<SqlValue> unused;
  scan(
      database, "SELECT id FROM hyperplanes",
      [&](const SqlRow& row) {
        if (!mark_of(row.integer(0))) unused.emplace_back(row.integer(0));
      },
      [&] {
        database.run_for_keys("DELETE FROM hyperplanes WHERE id IN", {}, unused);
        count += std::exchange(unused, {}).size();
      });
  return count;
}

}  // namespace polychain
