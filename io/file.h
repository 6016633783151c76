// Whole files in and out.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace polychain {

/// \throws FileError
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// Writes the blocks one after another beside `path`, then renames the result, so that a failure
/// leaves no trace. A symbolic link is followed, and a pipe or a device is written directly.
/// \throws FileError
void write_file(const std::filesystem::path& path, std::span<const std::string> blocks);

struct FileContent {
  std::filesystem::path path;
  std::vector<std::string> blocks;
};

/// As write_file() for each, but none is renamed until all are written.
/// \throws FileError
void write_files(std::span<const FileContent> files);

/// A signal handler. It lets the signal end the process as it would by default, but only once no
/// call of write_file() has a file half made.
void end_after_writes(int signal);

/// Ends the process with a status, once no call of write_file() has a file half made.
/// \pre Not called from within write_file().
[[noreturn]] void exit_after_writes(int status);

/// Fails early, before long work, if write_file() would be unable to write to `path`.
/// \throws FileError
void require_writable(const std::filesystem::path& path);

}  // namespace polychain
