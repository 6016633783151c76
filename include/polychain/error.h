// Errors and warnings. The wording of a message may change; the class that is thrown does not,
// though a later release may throw one that derives from it.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace polychain {

/// The base of everything that polychain throws, apart from std::bad_alloc.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument or a file's content is malformed. For a file, the message starts with the place.
class InputError : public Error {
 public:
  using Error::Error;
};

/// Operands differ in dimension, or an operation does not exist in their dimension.
class DimensionError : public Error {
 public:
  using Error::Error;
};

/// Operands belong to different spaces.
class SpaceError : public Error {
 public:
  using Error::Error;
};

/// The operation needs a bounded solid.
class UnboundedError : public Error {
 public:
  using Error::Error;
};

/// The input is beyond a documented limit, or the work beyond ControlOptions::timeout.
class LimitError : public Error {
 public:
  using Error::Error;
};

/// The work needs more than ControlOptions::max_memory.
class MemoryLimitError : public LimitError {
 public:
  using LimitError::LimitError;
};

/// The work was stopped by Control::cancel(). Solids stay valid, and may be evaluated again.
class CancelledError : public Error {
 public:
  using Error::Error;
};

/// A file or a database cannot be read or written.
class FileError : public Error {
 public:
  using Error::Error;
};

/// Another writer held a store for too long, or has changed a complex that is open here.
class ConflictError : public FileError {
 public:
  using FileError::FileError;
};

/// Receives one warning, on the caller's thread and before the call returns, in an order that never
/// varies. What it throws reaches the caller. Without a handler, warnings are dropped.
using WarningHandler = std::function<void(const std::string& message)>;

}  // namespace polychain
