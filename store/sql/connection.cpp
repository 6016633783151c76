#include "store/sql/connection.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/errors.h"
#include "io/text/json.h"
#include "kernel/parallel/parallel.h"

namespace polychain {
namespace {

/// docs/store.md describes these. Any change to them or to a record needs a new schema_version.
constexpr std::array schema{
    "CREATE TABLE polychain (version {0} NOT NULL, next_id {0} NOT NULL,"
    " reference_system TEXT NOT NULL)",
    "CREATE TABLE hyperplanes (id {0} PRIMARY KEY, hash {0} NOT NULL, coefficients {1} NOT NULL)",
    "CREATE INDEX hyperplanes_by_hash ON hyperplanes (hash)",
    "CREATE TABLE solids (id {0} PRIMARY KEY, name {2} NOT NULL UNIQUE, attributes TEXT NOT NULL,"
    " cells {1} NOT NULL, outline {1} NOT NULL)",
    "CREATE TABLE boxes (layer {0}, level {0}, grid_x {0}, grid_y {0}, item {0},"
    " min_x FLOAT8, min_y FLOAT8, min_z FLOAT8, max_x FLOAT8, max_y FLOAT8, max_z FLOAT8,"
    " PRIMARY KEY (layer, level, grid_x, grid_y, item)) {3}",
    "CREATE UNIQUE INDEX boxes_by_item ON boxes (item, layer)",
    "CREATE TABLE complexes (id {0} PRIMARY KEY, name {2} NOT NULL UNIQUE, revision {0} NOT NULL,"
    " last_volume {0} NOT NULL)",
    "CREATE TABLE volumes (complex {0}, volume {0}, name {2} NOT NULL, bytes {0} NOT NULL,"
    " PRIMARY KEY (complex, volume), UNIQUE (name, complex)) {3}",
    "CREATE TABLE vertices (complex {0}, volume {0}, records {1}, PRIMARY KEY (complex, volume))",
    "CREATE TABLE half_edges (complex {0}, volume {0}, records {1}, PRIMARY KEY (complex, volume))",
    "CREATE TABLE faces (complex {0}, volume {0}, records {1}, PRIMARY KEY (complex, volume))",
    "CREATE TABLE attributes (complex {0}, volume {0}, kind {0}, entity {0}, json TEXT NOT NULL,"
    " PRIMARY KEY (complex, volume, kind, entity))",
};

/// False if the database is empty.
/// \throws InputError if it holds something else.
bool is_store(Database& database) {
  const std::vector<std::string> tables = database.tables();
  if (tables.empty()) return false;
  const std::int64_t version = std::ranges::count(tables, "polychain") == 0
                                   ? 0
                                   : database.integer("SELECT * FROM polychain").value_or(0);
  if (version < 1)
    throw InputError(database.name() + ": this is not a polychain store: it has other tables");
  if (version > labelled_schema_version) {
    throw InputError(fmt::format("{}: the store has version {}, but this polychain only knows {}",
                                 database.name(), version, labelled_schema_version));
  }
  if (version == labelled_schema_version && std::ranges::count(tables, "labels") == 0) {
    throw InputError(fmt::format("{}: the store has version {}, but lacks the table of labels",
                                 database.name(), version));
  }
  return true;
}

void create_schema(Database& database) {
  const SqlDialect words = database.dialect();
  for (const char* statement : schema) {
    database.run(fmt::format(fmt::runtime(statement), words.integer, words.blob, words.name,
                             words.clustered));
  }
  database.run("INSERT INTO polychain VALUES ($1, 1, '')", {schema_version});
}

}  // namespace

Connection::Connection(const std::string& location, const StoreOptions& options)
    : options_(options), database_(open_database(location, options)) {
  options_.create = false;
  bool exists = false;
  read([&](Database& database) { exists = is_store(database); });
  // A copy may have lost the settings. If it is in use, a later connection restores them.
  if (exists) {
    database_->tune(false);
    return;
  }
  if (!options.create) throw InputError(database_->name() + ": there is no store here yet");
  // Tune before creating the schema: once another writer is using the new store, tuning would fail.
  database_->tune(true);
  write([](Database& database) {
    if (!is_store(database)) create_schema(database);
  });
}

void Connection::transact(Database::Mode mode, const std::function<void(Database&)>& work) {
  const std::lock_guard lock(mutex_);
  Transaction transaction(*database_, mode);
  run_isolated([&] { work(*database_); });
  transaction.commit();
}

void Connection::reclaim() {
  const std::lock_guard lock(mutex_);
  database_->reclaim();
}

std::unique_ptr<Database> Connection::another() const {
  return open_database(database_->location(), options_);
}

bool has_label_table(Database& database) {
  return database.integer("SELECT version FROM polychain") == labelled_schema_version;
}

void require_label_table(Database& database) {
  if (has_label_table(database)) return;
  const SqlDialect words = database.dialect();
  database.run(fmt::format("CREATE TABLE labels (solid {} PRIMARY KEY, record {} NOT NULL)",
                           words.integer, words.blob));
  database.run("UPDATE polychain SET version = $1", {labelled_schema_version});
}

std::int64_t take_ids(Database& database, std::size_t count) {
  const auto first = database.integer("SELECT next_id FROM polychain");
  if (!first) throw InputError(database.name() + ": the store is damaged");
  database.run("UPDATE polychain SET next_id = $1", {*first + static_cast<std::int64_t>(count)});
  return *first;
}

std::string reference_system_of(Database& database) {
  const std::vector<std::string> found = database.texts("SELECT reference_system FROM polychain");
  return found.empty() ? "" : found.front();
}

void set_reference_system_of(Database& database, const std::string& reference_system) {
  if (!is_plain_utf8(reference_system)) throw InputError("a reference system must be UTF-8 text");
  database.run("UPDATE polychain SET reference_system = $1", {reference_system});
}

void require_valid_name(const std::string& name) {
  if (name.empty() || name.size() > 1000 || !is_plain_utf8(name))
    throw InputError("a name must be 1 to 1,000 bytes of UTF-8 without a zero, found " +
                     quote(name));
}

void throw_unknown_name(const Database& database, const char* kind, const std::string& name) {
  throw InputError(fmt::format("{}: no {} is named '{}'", database.name(), kind, name));
}

}  // namespace polychain
