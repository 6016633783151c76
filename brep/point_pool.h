#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "brep/triangulate.h"
#include "divide/skin.h"
#include "kernel/lazy.h"

namespace polychain {

/// The candidates for the vertices of a boundary: the scene's vertices under their own numbers,
/// followed by the sites that cuts made. One point may occur several times.
class PointPool final : public PointSet {
 public:
  PointPool(std::shared_ptr<const Skin> skin, std::vector<Site> sites);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] std::size_t size() const { return first_site_ + sites_.size(); }
  [[nodiscard]] const Ball& ball(std::uint32_t i) const override {
    return i < first_site_ ? scene_.ball(i) : sites_[i - first_site_].ball;
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override;

  /// Whether two entries are the same point.
  [[nodiscard]] bool coincide(std::uint32_t a, std::uint32_t b) const;
  /// Whether the way the points were made shows that all three lie on one line.
  [[nodiscard]] bool are_known_collinear(std::uint32_t a, std::uint32_t b, std::uint32_t c) const;

 private:
  [[nodiscard]] bool is_known_on(std::uint32_t i, const Plane& plane) const;
  [[nodiscard]] bool is_known_at(std::uint32_t i, std::uint32_t site) const;

  std::shared_ptr<const Skin> skin_;
  const Scene& scene_;
  std::uint32_t first_site_;
  std::vector<Site> sites_;
  std::vector<Lazy<ExactPoint>> exact_sites_;
};

/// Finds the equal points among some entries of a pool.
struct Welding {
  std::vector<std::uint32_t> chosen;    ///< For each entry, the one that stands for its point.
  std::vector<std::uint32_t> distinct;  ///< Those that were chosen.
};

[[nodiscard]] Welding weld(const PointPool& pool, std::span<const Edge> edges);

}  // namespace polychain
