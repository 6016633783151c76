// From the cheapest step to the dearest, each only where the one before leaves a doubt:
//
//   round each coordinate to the nearest value                        (rounding.h)
//   find the triangles that this can have harmed                      (crossings/exposure.h)
//   weld their equal vertices, and drop specks                        (welding.h, mending/sheets.h)
//   test them exactly                                                 (crossings/faults.h)
//   if a fault is a contact of the exact solid:
//     split the faces there, and start again                          (assembly/contacts.h)
//   cancel the sheets that have lost their thickness                  (mending/sheets.h)
//   mend the faults by small moves                                    (mending/mend.h)
//   simplify within the tolerance, if there is one                    (mending/simplify.h)
#include "brep/rounding/sound_mesh.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>

#include "brep/assembly/contacts.h"
#include "brep/crossings/exposure.h"
#include "brep/crossings/faults.h"
#include "brep/mending/mend.h"
#include "brep/mending/sheets.h"
#include "brep/mending/simplify.h"
#include "brep/rounding/rounding.h"
#include "brep/rounding/welding.h"
#include "kernel/parallel/bulk.h"

namespace polychain {
namespace {

std::optional<ThinPart> thin_part_among(const Mesh& mesh, std::span<const IndexPair> facing,
                                        double thin_share) {
  constexpr double least_extent = 100;  // Times the thickness. Less is the edge of a wedge.
  for (const auto& [s, t] : facing) {
    const TrianglePoints p = points_of(mesh.vertices, mesh.triangles[s]);
    const TrianglePoints q = points_of(mesh.vertices, mesh.triangles[t]);
    const double thickness = thin_share * std::max(reach_of(p), reach_of(q));
    if (!form_sheet(p, q, thickness, least_extent * thickness)) continue;
    const bool is_smaller = length_of(area_normal(p)) < length_of(area_normal(q));
    return ThinPart{centroid_of(is_smaller ? p : q),
                    thin_share * reach_of(box_of_vertices(mesh.vertices))};
  }
  return std::nullopt;
}

class MeshRounding {
 public:
  MeshRounding(const Boundary& boundary, const RoundingOptions& options)
      : options_(options), mesh_{rounded_vertices(boundary, options.precision), {}} {
    const std::vector<Triangle>& exact = boundary.triangles().items;
    mesh_.triangles = tabulate(exact.size(), [&](std::size_t i) { return exact[i]; });
    exposure_ = find_exposure(mesh_, options.precision, options.thin_share);
    if (exposure_.triangles.empty() && exposure_.facing.empty() && options.tolerance == 0) return;
    const double reach = reach_of(box_of_vertices(mesh_.vertices));
    allowance_ = {options.precision, options.tolerance, spacing_at(reach, options.precision)};
    if (options.thin_share > 0)
      thin_part_ = thin_part_among(mesh_, exposure_.facing, options.thin_share);

    suspects_ = exposure_.triangles;
    has_gaps_ = weld_equal_vertices(mesh_, suspects_);
    if (options.tolerance > 0) {
      suspects_.resize(mesh_.triangles.size());
      std::iota(suspects_.begin(), suspects_.end(), 0);
    }
    if (exposure_.has_slivers || options.tolerance > 0) drop_specks();
    std::vector<std::uint32_t> tested = exposure_.triangles;
    erase_dropped(tested);
    faults_ = find_faults(mesh_, tested, options.precision);
  }

  [[nodiscard]] const Faults& faults() const { return faults_; }

  [[nodiscard]] std::span<const std::uint32_t> exposed() const { return exposure_.triangles; }

  RoundedMesh finish() && {
    const std::vector<std::uint32_t> seeds = options_.tolerance > 0 ? suspects_ : sides_of_sheets();
    if (faults_.size() > 0 || !seeds.empty()) mend_or_retry(seeds);
    RoundedMesh result{{}, std::nullopt, thin_part_};
    if (faults_.size() > 0) {
      const std::uint32_t t = faults_.flat.empty() ? faults_.crossings[0][0] : faults_.flat[0];
      result.unsoundness = {faults_.size(), centroid_of(points(t))};
    }
    result.mesh = has_gaps_ ? remainder_of(mesh_) : std::move(mesh_);
    return result;
  }

 private:
  [[nodiscard]] bool is_dropped(std::uint32_t t) const { return mesh_.triangles[t] == no_triangle; }
  [[nodiscard]] TrianglePoints points(std::uint32_t t) const {
    return points_of(mesh_.vertices, mesh_.triangles[t]);
  }
  void erase_dropped(std::vector<std::uint32_t>& triangles) const {
    std::erase_if(triangles, [&](std::uint32_t t) { return is_dropped(t); });
  }

  [[nodiscard]] std::vector<std::uint32_t> sides_of_sheets() const {
    std::vector<std::uint32_t> sides;
    for (const auto& [s, t] : exposure_.facing) {
      if (is_dropped(s) || is_dropped(t) || (!sides.empty() && sides.back() == s)) continue;
      if (form_sheet(points(s), points(t), allowance_)) sides.push_back(s);
    }
    return sides;
  }

  void drop_specks() {
    erase_dropped(suspects_);
    for (const std::uint32_t t : find_specks(mesh_, suspects_, allowance_)) {
      mesh_.triangles[t] = no_triangle;
      has_gaps_ = true;
    }
  }

  /// A search can use up the allowed drift in a dead end. A coarser one takes another way.
  void mend_or_retry(std::span<const std::uint32_t> seeds) {
    const auto start = std::tuple(mesh_, faults_, suspects_);
    mend(seeds);
    for (const double thinness : {3.0, 4.0, 2.5}) {
      if (faults_.size() == 0) return;
      std::tie(mesh_, faults_, suspects_) = start;
      allowance_.thinness = thinness;
      mend(seeds);
    }
  }

  void mend(std::span<const std::uint32_t> seeds) {
    EditableMesh mesh(std::move(mesh_), exposure_.boxes, allowance_);
    FaultLedger ledger(mesh, faults_);
    cancel_sheets(mesh, seeds);
    ledger.catch_up();
    mend_faults(mesh, ledger);
    if (options_.tolerance > 0) simplify_mesh(mesh, ledger, options_.is_pinned);
    faults_ = ledger.faults();
    for (std::uint32_t t = mesh.original_size(); t < mesh.size(); ++t) suspects_.push_back(t);
    mesh_ = std::move(mesh).release();
    has_gaps_ = true;
    drop_specks();
    erase_dropped(faults_.flat);
    std::erase_if(faults_.crossings, [&](const IndexPair& pair) {
      return is_dropped(pair[0]) || is_dropped(pair[1]);
    });
  }

  RoundingOptions options_;
  Mesh mesh_;
  bool has_gaps_ = false;  // Whether triangles or vertices may have gone out of use.
  Exposure exposure_;
  Allowance allowance_{};
  std::vector<std::uint32_t> suspects_;  // The triangles of which a speck could consist.
  Faults faults_;
  std::optional<ThinPart> thin_part_;
};

}  // namespace

std::string Unsoundness::describe() const {
  return fmt::format(
      "the output is not sound: rounding left {} that could not be mended, one near "
      "({:.9g}, {:.9g}, {:.9g}); try a tolerance, or a format of double precision",
      count == 1 ? "1 fault" : fmt::format("{} faults", count), place[0], place[1], place[2]);
}

void require_tolerance(double tolerance) {
  if (tolerance >= 0 && tolerance <= max_coordinate) return;
  throw InputError(fmt::format("the tolerance must be from 0 to 1e30, but it is {}", tolerance));
}

std::optional<ThinPart> find_thin_part(const Boundary& boundary, Precision precision,
                                       double thin_share) {
  const Mesh mesh{rounded_vertices(boundary, precision), boundary.triangles().items};
  return thin_part_among(mesh, find_exposure(mesh, precision, thin_share).facing, thin_share);
}

RoundedMesh sound_mesh(const Boundary& boundary, const RoundingOptions& options) {
  assert(boundary.dimension() == 3 && options.tolerance >= 0);
  MeshRounding first(boundary, options);
  if (includes_contact(boundary, first.faults().crossings)) {
    if (const std::optional<Boundary> split =
            split_at_contacts(boundary, options.precision, first.exposed())) {
      return MeshRounding(*split, options).finish();
    }
  }
  return std::move(first).finish();
}

}  // namespace polychain
