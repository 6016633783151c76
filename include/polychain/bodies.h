// A solid as several bodies, such as the materials of a print. See docs/parts.md.
#pragma once

#include <string>
#include <vector>

#include <polychain/io.h>
#include <polychain/labels.h>
#include <polychain/solid.h>

namespace polychain {

struct Body {
  std::string name;  ///< That of its label, or else made up, such as `part_2` or `#ff0000`.
  Label label;       ///< Empty unless all of the body that has a label has this one.
  Solid solid;
};

struct BodyOptions {
  Bodies bodies = Bodies::Labels;
  /// Also divide each body into its connected components. A void stays with the one around it.
  bool components = false;
};

/// Divides a solid into bodies, none of them empty, with disjoint interiors and the solid as their
/// union. They are what write_solid() writes with the same options.
///
/// By labels, a point belongs to the last operand that holds it and has a label there, and what is
/// subtracted has no say. The points without a label are the first body. By parts, a point belongs
/// to the last part that holds it.
/// \throws UnboundedError for the components of an unbounded 3D solid.
[[nodiscard]] std::vector<Body> split_bodies(const Solid& solid, const BodyOptions& options = {});

}  // namespace polychain
