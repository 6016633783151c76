#pragma once

#include <stdexcept>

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

/// The input is beyond a documented limit.
class LimitError : public Error {
 public:
  using Error::Error;
};

/// A file cannot be read or written.
class FileError : public Error {
 public:
  using Error::Error;
};

}  // namespace polychain
