// A database that is known to be a store, and what belongs to the store as a whole.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "store/sql/database.h"

namespace polychain {

/// A store has the first version until a solid with labels is put into it.
inline constexpr std::int64_t schema_version = 1;
inline constexpr std::int64_t labelled_schema_version = 2;

using detail::Connection;

class detail::Connection {
 public:
  /// Checks the schema, or creates it.
  Connection(const std::string& location, const StoreOptions& options);

  /// Calls `work` in a transaction, while other threads wait.
  void read(const std::function<void(Database&)>& work) { transact(Database::Mode::Read, work); }
  void write(const std::function<void(Database&)>& work) { transact(Database::Mode::Write, work); }
  void reclaim();

  /// A second connection, for transactions of its own.
  [[nodiscard]] std::unique_ptr<Database> another() const;

 private:
  void transact(Database::Mode mode, const std::function<void(Database&)>& work);

  StoreOptions options_;
  std::unique_ptr<Database> database_;
  std::mutex mutex_;
};

[[nodiscard]] bool has_label_table(Database& database);
/// Adds that table if it is missing, which raises the version.
void require_label_table(Database& database);

/// The first of `count` consecutive ids that the store has never used.
[[nodiscard]] std::int64_t take_ids(Database& database, std::size_t count);

[[nodiscard]] std::string reference_system_of(Database& database);
void set_reference_system_of(Database& database, const std::string& reference_system);

/// \throws InputError unless both databases can hold it as a key.
void require_valid_name(const std::string& name);
/// \throws InputError, which says that the store has no `kind` of that name.
[[noreturn]] void throw_unknown_name(const Database& database, const char* kind,
                                     const std::string& name);

}  // namespace polychain
