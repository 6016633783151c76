#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "brep/crossings/spacing.h"

namespace polychain {

/// Six planes around long triangles that lie side by side, as in a slanted cylinder or a fan. All
/// their boxes meet, so a search by boxes alone would try each pair.
class Bundle {
 public:
  Bundle(std::span<const Vec3> vertices, std::span<const Triangle> triangles);

  /// The vertex that all triangles have, if they are a narrow fan.
  [[nodiscard]] std::optional<std::uint32_t> hub() const { return hub_; }

  /// Whether a triangle is certainly apart from all these, also if each vertex moves by half the
  /// margin along each axis. It may repeat vertices. If it has the hub and another vertex, meeting
  /// in the hub alone counts as apart.
  [[nodiscard]] bool excludes(std::span<const Vec3> vertices, const Triangle& triangle,
                              double margin) const;

 private:
  std::optional<std::uint32_t> hub_;
  Vec3 origin_{};                    // The hub, if there is one.
  std::array<Vec3, 6> normals_{};    // Outward, with a sum norm of at most 1.
  std::array<double, 6> heights_{};  // Along each normal, no vertex but the hub is higher.
};

}  // namespace polychain
