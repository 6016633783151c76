// A solid as bytes, for pickles.
#pragma once

#include <string>
#include <string_view>

#include <polychain/solid.h>

namespace polychain::python {

/// The expression as it stands: nothing is evaluated, and shared parts are written once.
[[nodiscard]] std::string pack_expression(const Solid& solid);

/// Like any pickle, the bytes are trusted: a checksum finds damage, but not forgery.
/// \throws InputError if they are damaged or of a later version.
[[nodiscard]] Solid unpack_expression(std::string_view bytes, const Space& space);

}  // namespace polychain::python
