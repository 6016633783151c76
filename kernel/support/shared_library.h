#pragma once

#include <string>

#include <dlfcn.h>
#include <link.h>

#include <polychain/error.h>

namespace polychain {

/// A library that is loaded when it is first needed, and stays.
///
/// The copies in a wheel have other names, so as not to be confused with the system's. Each is
/// reached through an empty library "polychain-SONAME" that depends on it, which is tried first.
class SharedLibrary {
 public:
  /// \param purpose What needs it, for the message.
  /// \throws FileError
  SharedLibrary(const char* soname, const std::string& purpose)
      : bundled_(load(std::string("polychain-") + soname)),
        handle_(bundled_ != nullptr ? bundled_ : load(soname)) {
    if (handle_ == nullptr)
      throw FileError(purpose + " needs the library " + soname + ": " + dlerror());
  }

  /// \throws FileError
  template <class Function>
  [[nodiscard]] Function* find(const char* name) const {
    void* address = dlsym(handle_, name);
    if (address == nullptr) throw FileError(std::string("a library is too old: ") + dlerror());
    return reinterpret_cast<Function*>(address);
  }

  /// The folder of the wheel's libraries with a final "/", or nothing if this is the system's.
  [[nodiscard]] std::string bundle_folder() const {
    const link_map* map = nullptr;
    if (bundled_ == nullptr || dlinfo(bundled_, RTLD_DI_LINKMAP, static_cast<void*>(&map)) != 0)
      return {};
    const std::string path = map->l_name;
    return path.substr(0, path.rfind('/') + 1);
  }

 private:
  static void* load(const std::string& name) { return dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL); }

  void* bundled_;
  void* handle_;
};

}  // namespace polychain

/// In a class derived from SharedLibrary, declares a member that points to one of its functions.
// NOLINTBEGIN(bugprone-macro-parentheses): `member` is a declarator.
#define POLYCHAIN_IMPORT(member, function) \
  decltype(&(function)) member = find<decltype(function)>(#function)
// NOLINTEND(bugprone-macro-parentheses)
