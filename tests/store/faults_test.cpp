// Whatever goes wrong, the last committed state stays.
#include <csignal>
#include <random>
#include <thread>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <polychain/shapes.h>

#include "io/file.h"
#include "kernel/support/shared_library.h"
#include "tests/store/store_fixture.h"

namespace polychain {
namespace {

using namespace std::chrono_literals;

constexpr CellComplex::Volume room{1};

/// Attributes that do not compress.
std::string noise(std::size_t bytes) {
  std::mt19937 random(1);
  std::string text(bytes, ' ');
  for (char& c : text) c = static_cast<char>('a' + random() % 26);
  return R"({"noise": ")" + text + "\"}";
}

class Faults : public StoreTest {
 protected:
  Store filled(const StoreOptions& options = {}) {
    Store store(location, options);
    const std::vector<NamedSolid> solids{{"room", cube(1)}};
    store.put(solids);
    store.put_complex("house", CellComplex(solids));
    return store;
  }

  void expect_as_filled() {
    Store store(location);
    EXPECT_EQ(store.names(), Names{"room"});
    EXPECT_EQ(store.hyperplane_count(), 6);
    EXPECT_EQ(store.open_complex("house").complex().attributes(room), "{}");
    store.set_attributes("room", R"({"writable": true})");
  }

  void expect_refused_untouched(const std::string& message) {
    const auto state = [&] {
      return is_postgresql() ? database()->tables() : Names{read_file(location)};
    };
    const Names before = state();
    expect_error<InputError>(message, [&] { const Store store(location); });
    EXPECT_EQ(state(), before);
  }
};

using FileFaults = Faults;
using ServerFaults = Faults;

TEST_P(Faults, ALaterVersionIsRefused) {
  filled();
  database()->run("UPDATE polychain SET version = 3");
  expect_refused_untouched("has version 3, but this polychain only knows 2");
}

TEST_P(Faults, AForeignDatabaseIsRefused) {
  database()->run("CREATE TABLE customers (id INTEGER)");
  expect_refused_untouched("not a polychain store");
  if (is_postgresql()) return;
  put("model.db", "This text is no database at all.");
  expect_refused_untouched("model.db: this is not a polychain store");
}

TEST_P(Faults, AStoreIsOnlyMadeOnRequest) {
  EXPECT_THROW(Store(location, {.create = false}), Error);
  EXPECT_TRUE(std::filesystem::is_empty(folder));
  EXPECT_EQ(database()->tables(), Names{});
}

TEST_P(Faults, AKilledWriterLeavesNoTrace) {
  filled();
  const std::string large = noise(3 << 20);  // More than SQLite keeps from the disk.
  const pid_t child = fork();
  if (child == 0) {
    const StoredComplex house = Store(location).open_complex("house");
    house.complex().set_attributes(room, large);
    std::raise(SIGKILL);
  }
  int status = 0;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  ASSERT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
  EXPECT_TRUE(is_postgresql() || std::filesystem::file_size(location + "-wal") > 500'000);
  expect_as_filled();
}

TEST_P(Faults, AFullDiskUndoesTheWrite) {
  Store store = filled();
  StoredComplex house = store.open_complex("house");
  const std::string large = noise(9 << 20);
  // The server has been started with the same limit.
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit full{8 << 20, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &full);
  const char* cause = is_postgresql() ? "could not extend file" : "disk";
  expect_error<FileError>(cause, [&] { store.put({"room", cube(2), large}); });
  expect_error<FileError>(cause, [&] {
    house.complex().set_attributes(room, large);
    house.commit();
  });
  setrlimit(RLIMIT_FSIZE, &usual);
  expect_error<FileError>("roll back first", [&] { house.commit(); });
  house.rollback();
  EXPECT_EQ(house.complex().attributes(room), "{}");
  EXPECT_EQ(store.get("room").solid.exact_volume(), 1);
  expect_as_filled();
}

TEST_P(ServerFaults, ADroppedConnectionUndoesTheWrite) {
  const Store store = filled();
  StoredComplex house = store.open_complex("house");
  house.complex().set_attributes(room, R"({"lost": true})");
  database()->run(
      "SELECT pg_terminate_backend(pid, 20000) FROM pg_stat_activity"
      " WHERE application_name = $1 AND pid <> pg_backend_pid()",
      {schema});
  expect_error<FileError>("the connection was lost", [&] { house.commit(); });
  house.rollback();
  EXPECT_EQ(house.complex().attributes(room), "{}");
  EXPECT_EQ(store.names(), Names{"room"});
  expect_as_filled();
}

TEST_P(Faults, ASecondWriterWaitsOrFails) {
  Store hasty = filled({.wait = 20ms});
  StoredComplex house = hasty.open_complex("house");
  house.complex().set_attributes(room, R"({"first": true})");
  expect_error<ConflictError>("another writer", [&] { hasty.put({"hasty", cube(1)}); });
  EXPECT_EQ(hasty.names(), Names{"room"});
  std::thread patient([&] { Store(location).put({"patient", cube(1)}); });
  std::this_thread::sleep_for(50ms);
  house.commit();
  patient.join();
  EXPECT_EQ(hasty.names(), (Names{"patient", "room"}));
}

TEST_P(Faults, ManyWritersLoseNothing) {
  std::vector<std::thread> writers(4);
  for (int i = 0; i < 4; ++i) {
    writers[i] = std::thread([&, i] {
      Store store(location);
      for (int j = 1; j <= 5; ++j) store.put({std::to_string(10 * i + j), cube(j)});
    });
  }
  for (std::thread& writer : writers) writer.join();
  EXPECT_EQ(Store(location).names().size(), 20);
  EXPECT_EQ(Store(location).hyperplane_count(), 18);
  EXPECT_TRUE(is_postgresql() || database()->texts("PRAGMA journal_mode") == Names{"wal"});
}

TEST_P(Faults, AComplexNeverMixesTwoStates) {
  const Store store = filled();
  StoredComplex late = store.open_complex("house");
  StoredComplex early = store.open_complex("house");
  early.complex().set_attributes(room, R"({"early": true})");
  early.commit();
  EXPECT_THROW(late.complex().set_attributes(room, "{}"), ConflictError);
  late.rollback();
  EXPECT_EQ(late.complex().attributes(room), R"({"early": true})");
}

TEST_P(Faults, ADamagedBlockIsNoticed) {
  const CellComplex house = filled().open_complex("house").complex();
  std::string record = database()->texts("SELECT records FROM half_edges").at(0);
  record[9] ^= 2;
  database()->run("UPDATE half_edges SET records = $1", {Blob{record}});
  expect_error<InputError>("damaged", [&] { static_cast<void>(house.faces()); });
}

TEST_P(FileFaults, ADamagedPageIsNoticed) {
  filled();
  std::string bytes = read_file(location);
  std::fill(bytes.begin() + 8192, bytes.end(), '?');
  put("model.db", bytes);
  expect_error<InputError>("model.db: the store is damaged",
                           [&] { static_cast<void>(Store(location).names()); });
}

TEST_P(Faults, ARecordBeyondTheLimitIsRefused) {
  filled();
  const std::size_t size = max_row_bytes + 1;
  const auto untouched = std::make_unique_for_overwrite<char[]>(size);
  const SqlValue record = Blob{{untouched.get(), size}};
  EXPECT_THROW(database()->run("UPDATE solids SET cells = $1", {record}), LimitError);
  EXPECT_THROW(database()->insert("solids", 1, {&record, 1}), LimitError);
  expect_as_filled();
}

TEST_P(ServerFaults, AFailedTransactionDoesNotPassAsCommitted) {
  const auto connection = database();
  Transaction transaction(*connection, Database::Mode::Write);
  EXPECT_THROW(connection->run("SELECT * FROM nothing_here"), FileError);
  expect_error<FileError>("an earlier error", [&] { transaction.commit(); });
}

TEST_P(FileFaults, AMissingLibraryOrFunctionIsNamed) {
  expect_error<FileError>("testing needs the library libpolychain-absent.so.1: ", [] {
    const SharedLibrary absent("libpolychain-absent.so.1", "testing");
  });
  const SharedLibrary present("libm.so.6", "testing");
  EXPECT_EQ(present.find<double(double)>("sqrt")(4), 2);
  expect_error<FileError>("absent_function",
                          [&] { static_cast<void>(present.find<void()>("absent_function")); });
}

TEST_P(ServerFaults, APasswordReachesNoMessage) {
  const std::string nowhere = "/db?host=" + folder.string() + "&port=5499";
  const std::string server = location.substr(location.find('@'));
  for (const std::string& url :
       {"postgresql://me:sesame@" + nowhere, "postgresql://" + nowhere + "&password=sesame",
        "postgresql://me:sesame%zz@" + nowhere, "postgresql://" + nowhere + "&password=a&sesame",
        "postgresql://me:a/sesame@" + nowhere, "postgresql://me:a@sesame@" + nowhere,
        "postgresq://me:sesame@" + nowhere, "password=sesame host=" + folder.string(),
        "postgresql://nobody:sesame" + server}) {
    const std::string message = error_of<Error>([&] { const Store store(url); });
    EXPECT_NE(message, "no error");
    EXPECT_EQ(message.find("sesame"), std::string::npos) << message;
  }
}

POLYCHAIN_ON_BOTH_DATABASES(Faults);
INSTANTIATE_TEST_SUITE_P(Store, FileFaults, testing::Values("SQLite"));
INSTANTIATE_TEST_SUITE_P(Store, ServerFaults, testing::Values("PostgreSQL"));

}  // namespace
}  // namespace polychain
