// A regular file is replaced atomically: the bytes go to a hidden file in the same folder, which is
// then renamed. Such writes are counted, so that a signal or an early exit can wait for them and
// leave no temporary file behind.

#include "io/file.h"

#include <atomic>
#include <cerrno>
#include <csignal>
#include <deque>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <polychain/error.h>

#include "io/errors.h"

namespace polychain {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& path, const char* verb, int code = errno) {
  throw FileError(fmt::format("{}: cannot {} the file: {}", path.string(), verb,
                              std::generic_category().message(code)));
}

/// The system would take a zero byte for the end of the name, and so open another file.
void require_whole_name(const fs::path& path) {
  if (path.native().find('\0') == std::string::npos) return;
  throw FileError(
      fmt::format("the name of a file cannot hold a zero byte: {}", quote(path.native())));
}

/// Owns a file descriptor, which is negative if opening failed.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  [[nodiscard]] int number() const { return number_; }

  /// Writes and closes. Some file systems only report a full disk on closing.
  [[nodiscard]] bool finish_with(std::span<const std::string> blocks) {
    for (std::string_view rest : blocks) {
      while (!rest.empty()) {
        const ssize_t count = ::write(number_, rest.data(), rest.size());
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) rest.remove_prefix(count);
      }
    }
    return ::close(std::exchange(number_, -1)) == 0;
  }

 private:
  int number_;
};

std::atomic<int> writes_in_progress = 0;
std::atomic<int> pending_signal = 0;
std::atomic<bool> is_exiting = false;

void raise_pending_signal() {
  if (const int signal = pending_signal; signal != 0) {
    std::signal(signal, SIG_DFL);
    ::kill(::getpid(), signal);
  }
}

/// Holds back the signal that end_after_writes() was given, during its lifetime.
class WriteInProgress {
 public:
  WriteInProgress() { ++writes_in_progress; }
  WriteInProgress(const WriteInProgress&) = delete;
  WriteInProgress& operator=(const WriteInProgress&) = delete;
  ~WriteInProgress() {
    if (--writes_in_progress == 0) raise_pending_signal();
  }
};

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fs::path link_target(const fs::path& path) {
  constexpr int max_links = 40;
  fs::path target = path;
  for (int i = 0; i < max_links; ++i) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(target, not_a_link);
    if (not_a_link) return target;
    target = target.parent_path() / next;
  }
  fail(path, "write", ELOOP);
}

/// Creates a hidden file beside `target`, and sets `name` to its path.
int create_beside(const fs::path& target, fs::path& name) {
  static std::atomic<unsigned> serial = 0;
  while (true) {
    name = target.parent_path() / fmt::format(".polychain-{}-{}.tmp", ::getpid(), serial++);
    const int number = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (number >= 0 || errno != EEXIST) return number;
  }
}

/// Writes to a pipe or a device. Returns false, and does nothing, if `path` is not one.
bool write_in_place(const fs::path& path, std::span<const std::string> blocks) {
  require_whole_name(path);
  struct stat old {};
  if (::stat(path.c_str(), &old) != 0 || S_ISREG(old.st_mode)) return false;
  Descriptor file(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
  if (file.number() < 0 || !file.finish_with(blocks)) fail(path, "write");
  return true;
}

/// The hidden file that is to replace a regular one. It is removed unless it is committed.
class Replacement {
 public:
  explicit Replacement(fs::path path) : path_(std::move(path)), target_(link_target(path_)) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (is_aside_) ::unlink(aside_.c_str());
  }

  void write(std::span<const std::string> blocks) {
    if (pending_signal != 0 || is_exiting) fail(path_, "write", EINTR);
    Descriptor file(create_beside(target_, aside_));
    if (file.number() < 0) fail(path_, "write");
    is_aside_ = true;
    struct stat old {};
    if (::stat(path_.c_str(), &old) == 0) ::fchmod(file.number(), old.st_mode & 0777);
    if (!file.finish_with(blocks)) fail(path_, "write");
  }

  void commit() {
    if (::rename(aside_.c_str(), target_.c_str()) != 0) fail(path_, "write");
    is_aside_ = false;
  }

 private:
  fs::path path_;
  fs::path target_;
  fs::path aside_;
  bool is_aside_ = false;
  WriteInProgress guard_;
};

}  // namespace

std::string read_file(const fs::path& path) {
  require_whole_name(path);
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.number() < 0 || ::fstat(file.number(), &status) != 0) fail(path, "read");
  // The spare byte shows the end without growing the buffer. Pipes have no size, so it may grow.
  std::string bytes(status.st_size + 1, '\0');
  std::size_t size = 0;
  while (true) {
    if (size == bytes.size()) bytes.resize(2 * size + 4096);
    const ssize_t count = ::read(file.number(), bytes.data() + size, bytes.size() - size);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail(path, "read");
    if (count > 0) size += count;
  }
  bytes.resize(size);
  return bytes;
}

void write_file(const fs::path& path, std::span<const std::string> blocks) {
  if (write_in_place(path, blocks)) return;
  Replacement replacement(path);
  replacement.write(blocks);
  replacement.commit();
}

void write_files(std::span<const FileContent> files) {
  // Pipes go first: one may block, and a replacement holds signals back.
  std::vector<const FileContent*> regular;
  for (const FileContent& file : files) {
    if (!write_in_place(file.path, file.blocks)) regular.push_back(&file);
  }
  std::deque<Replacement> replacements;
  for (const FileContent* file : regular) replacements.emplace_back(file->path).write(file->blocks);
  for (Replacement& replacement : replacements) replacement.commit();
}

void end_after_writes(int signal) {
  pending_signal = signal;
  if (writes_in_progress == 0) raise_pending_signal();
}

void exit_after_writes(int status) {
  is_exiting = true;
  while (writes_in_progress != 0) ::usleep(1000);
  ::_exit(status);
}

void require_writable(const fs::path& path) {
  require_whole_name(path);
  struct stat old {};
  if (::stat(path.c_str(), &old) == 0) {
    if (S_ISDIR(old.st_mode)) fail(path, "write", EISDIR);
    if (::access(path.c_str(), W_OK) != 0) fail(path, "write");
    if (!S_ISREG(old.st_mode)) return;
  }
  const fs::path folder = link_target(path).parent_path() / ".";
  if (::access(folder.c_str(), W_OK) != 0) fail(path, "write");
}

}  // namespace polychain
