// Writes a 2D solid as DXF of release 2000, in millimetres: a closed LWPOLYLINE for each loop, and
// a layer for each object. That is the one kind of outline that both CAD programs and OpenSCAD
// read. It comes with the handles, tables, blocks and dictionary that the release requires.
#include <initializer_list>
#include <iterator>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "io/drawing/drawing.h"
#include "io/output/body_output.h"

namespace polychain::drawing::dxf {
namespace {

/// The handle of nothing, for what has no owner.
constexpr std::string_view no_owner = "0";

class Writer {
 public:
  /// Writes all that comes before the entities, but for the header.
  explicit Writer(std::span<const std::string> layers) {
    put({{0, "SECTION"}, {2, "TABLES"}});
    for (const char* name : {"VPORT", "VIEW", "UCS", "DIMSTYLE"}) table(name, 0);
    table("LTYPE", 3);
    for (const char* name : {"ByBlock", "ByLayer", "Continuous"}) {
      entry("AcDbLinetypeTableRecord", name);
      put({{70, "0"}, {3, ""}, {72, "65"}, {73, "0"}, {40, "0"}});
    }
    table("LAYER", layers.size());
    for (const std::string& name : layers) {
      entry("AcDbLayerTableRecord", name);
      put({{70, "0"}, {62, "7"}, {6, "Continuous"}});
    }
    table("STYLE", 1);
    entry("AcDbTextStyleTableRecord", "Standard");
    put({{70, "0"}, {40, "0"}, {41, "1"}, {50, "0"}, {71, "0"}, {42, "2.5"}, {3, "txt"}, {4, ""}});
    table("APPID", 1);
    entry("AcDbRegAppTableRecord", "ACAD");
    put({{70, "0"}});
    table("BLOCK_RECORD", 2);
    model_space_ = entry("AcDbBlockTableRecord", "*Model_Space");
    const std::string paper_space = entry("AcDbBlockTableRecord", "*Paper_Space");
    put({{0, "ENDTAB"}, {0, "ENDSEC"}, {0, "SECTION"}, {2, "BLOCKS"}});
    empty_block("*Model_Space", model_space_);
    empty_block("*Paper_Space", paper_space);
    put({{0, "ENDSEC"}, {0, "SECTION"}, {2, "ENTITIES"}});
  }

  void add_loop(std::span<const std::uint32_t> loop, std::span<const Vec3> vertices,
                std::string_view layer) {
    entity("LWPOLYLINE", "AcDbPolyline", model_space_, layer);
    put({{90, std::to_string(loop.size())}, {70, "1"}});
    for (const std::uint32_t vertex : loop) {
      for (const int axis : {0, 1}) {
        text_ += axis == 0 ? " 10\n" : " 20\n";
        append_number(text_, vertices[vertex][axis]);
        text_ += '\n';
      }
    }
  }

  Output finish() {
    put({{0, "ENDSEC"}, {0, "SECTION"}, {2, "OBJECTS"}});
    const std::string root = record("DICTIONARY", no_owner);
    put({{100, "AcDbDictionary"}, {3, "ACAD_GROUP"}, {350, next_handle()}});
    record("DICTIONARY", root);
    put({{100, "AcDbDictionary"}, {0, "ENDSEC"}, {0, "EOF"}});
    // The header is written last, as it holds the first handle that is still free.
    std::string body = std::exchange(text_, {});
    put({{0, "SECTION"}, {2, "HEADER"}, {9, "$ACADVER"}, {1, "AC1015"}});
    put({{9, "$HANDSEED"}, {5, next_handle()}});
    put({{9, "$INSUNITS"}, {70, "4"}, {9, "$MEASUREMENT"}, {70, "1"}, {0, "ENDSEC"}});
    return {{std::move(text_), std::move(body)}};
  }

 private:
  void put(std::initializer_list<std::pair<int, std::string_view>> groups) {
    for (const auto& [code, value] : groups) {
      fmt::format_to(std::back_inserter(text_), "{:>3}\n{}\n", code, value);
    }
  }

  [[nodiscard]] std::string next_handle() const { return fmt::format("{:X}", handles_ + 1); }

  /// Writes a new handle and its owner, and returns the former.
  std::string identify(std::string_view owner) {
    std::string handle = next_handle();
    ++handles_;
    put({{5, handle}, {330, owner}});
    return handle;
  }

  std::string record(std::string_view type, std::string_view owner) {
    put({{0, type}});
    return identify(owner);
  }

  /// Ends the table before it, if there is one.
  void table(std::string_view name, std::size_t size) {
    if (!table_name_.empty()) put({{0, "ENDTAB"}});
    put({{0, "TABLE"}, {2, name}});
    table_name_ = name;
    table_ = identify(no_owner);
    put({{100, "AcDbSymbolTable"}, {70, std::to_string(size)}});
    if (name == "DIMSTYLE") put({{100, "AcDbDimStyleTable"}});
  }

  std::string entry(std::string_view subclass, std::string_view name) {
    std::string handle = record(table_name_, table_);
    put({{100, "AcDbSymbolTableRecord"}, {100, subclass}, {2, name}});
    return handle;
  }

  void entity(std::string_view type, std::string_view subclass, std::string_view owner,
              std::string_view layer) {
    record(type, owner);
    put({{100, "AcDbEntity"}, {8, layer}, {100, subclass}});
  }

  void empty_block(std::string_view name, std::string_view owner) {
    entity("BLOCK", "AcDbBlockBegin", owner, "0");
    put({{2, name}, {70, "0"}, {10, "0"}, {20, "0"}, {30, "0"}, {3, name}, {1, ""}});
    entity("ENDBLK", "AcDbBlockEnd", owner, "0");
  }

  std::string text_;
  std::size_t handles_ = 0;
  std::string_view table_name_;
  std::string table_;
  std::string model_space_;
};

}  // namespace
}  // namespace polychain::drawing::dxf

namespace polychain {

Output write_dxf(const Solid& solid, const WriteOptions& options) {
  require_flat(solid, "DXF");
  const std::vector<Solid> objects = objects_of(solid, options);
  // Every file has the layer 0, which a whole solid goes on.
  std::vector<std::string> layers{"0"};
  const bool is_divided = options.cells || wants_bodies(options);
  for (std::size_t i = 0; is_divided && i < objects.size(); ++i) {
    layers.push_back(object_name(i, options));
  }
  drawing::dxf::Writer writer(layers);
  bool is_sound = true;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const RoundedOutline outline = rounded_outline(objects[i], options);
    is_sound = is_sound && !outline.unsoundness;
    for (std::size_t loop = 0; loop < outline.loops.size(); ++loop) {
      writer.add_loop(outline.loops[loop], outline.vertices, layers[is_divided ? i + 1 : 0]);
    }
  }
  Output output = writer.finish();
  output.is_sound = is_sound;
  return output;
}

}  // namespace polychain
