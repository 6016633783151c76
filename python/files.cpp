// Reading, writing and pictures.
#include <nanobind/stl/filesystem.h>

#include <polychain/queries.h>

#include "io/format.h"
#include "python/binding.h"
#include "python/options.h"
#include "python/script.h"

namespace polychain::python {
namespace {

namespace fs = std::filesystem;

nb::bytes picture(const Solid& solid, bool cells, const Camera& camera) {
  const Output output = engine_with_warnings([&](const WarningHandler& warn) {
    return format_of("picture.png", Purpose::Write).write(solid, {false, cells, camera, warn});
  });
  std::string bytes;
  for (const std::string& block : output.blocks) bytes += block;
  return nb::bytes(bytes.data(), bytes.size());
}

/// What a notebook shows of a solid. Without a picture it falls back on the text.
std::optional<nb::bytes> notebook_picture(const Solid& solid) {
  if (solid.dimension() != 2 && solid.dimension() != 3) return std::nullopt;
  if (engine([&] { return !is_bounded(solid) || is_empty(solid); })) return std::nullopt;
  return picture(solid, false, {.width = 600, .height = 450});
}

}  // namespace

void bind_files(nb::module_& module) {
  bind_options(module, "Limits", "What a file may ask for. Beyond these it raises LimitError.",
               Field("nesting", &Limits::nesting), Field("fragments", &Limits::fragments),
               Field("facets", &Limits::facets), Field("digits", &Limits::digits),
               Field("exponent", &Limits::exponent),
               Field("unpacked_bytes", &Limits::unpacked_bytes),
               Field("recursion", &Limits::recursion), Field("iterations", &Limits::iterations),
               Field("steps", &Limits::steps), Field("script_bytes", &Limits::script_bytes));
  bind_options(module, "Camera", "The pixels of a picture, and the degrees that it is seen from.",
               Field("width", &Camera::width), Field("height", &Camera::height),
               Field("azimuth", &Camera::azimuth), Field("elevation", &Camera::elevation));
  bind_reading(module);
  module.def(
      "write_solid",
      [](const Solid& solid, const fs::path& path, bool ascii, bool cells, const Camera& camera,
         double tolerance, bool strict, int input_digits, bool file_per_cell, bool labels,
         std::optional<double> crease_angle, Bodies bodies, bool components) {
        const WriteResult result = engine_with_warnings([&](const WarningHandler& warn) {
          return write_solid(solid, path,
                             {ascii, cells, camera, warn, tolerance, strict, input_digits,
                              file_per_cell, labels, crease_angle, bodies, components});
        });
        return Record<"WriteResult">(result.triangles, result.sound);
      },
      "solid"_a, "path"_a, nb::kw_only(), "ascii"_a = false, "cells"_a = false,
      "camera"_a = Camera(), "tolerance"_a = 0.0, "strict"_a = false, "input_digits"_a = 0,
      "file_per_cell"_a = false, "labels"_a = true, "crease_angle"_a = nb::none(),
      "bodies"_a = Bodies::One, "components"_a = false,
      "Evaluates a solid and writes it, whole or not at all. The extension picks the format.\n"
      "`ascii` writes STL and PLY as text, and `cells` disjoint convex cells as separate objects.\n"
      "`tolerance` removes what is thinner than it, and simplifies within it. `strict` raises\n"
      "LimitError if the output is not sound. With `input_digits`, 6 for a .csg file, a wall or a\n"
      "gap thinner than so many digits can mean is warned of.\n"
      "`file_per_cell` writes name-1.ine, name-2.ine and so on in place of name.ine.\n"
      "`labels` writes labels and colours where the format can hold them. With a `crease_angle`,\n"
      "glTF and OBJ get normals, which are sharp where faces turn by more degrees than that.\n"
      "`bodies` and `components` divide the solid as split_bodies() does.");
  module.def("picture", &picture, "solid"_a, nb::kw_only(), "cells"_a = false,
             "camera"_a = Camera(), "The bytes that write_solid() would give a .png file.");
  nb::borrow<nb::class_<Solid>>(nb::type<Solid>()).def("_repr_png_", &notebook_picture);
}

}  // namespace polychain::python
