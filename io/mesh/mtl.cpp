// MTL, by Alias|Wavefront's "Material Library File" specification. Only the diffuse colour `Kd`,
// and the opacity `d` or its complement `Tr`, mean anything here.
#include "io/mesh/mtl.h"

#include <iterator>
#include <optional>

#include <fmt/format.h>

#include "io/file.h"

namespace polychain {
namespace {

struct MaterialEntry {
  std::string_view name{};
  std::optional<Color> diffuse{};
  std::optional<double> opacity{};
  double transparency = 0;

  void read(std::string_view keyword, Words& words) {
    const std::optional<double> first = number_if_any(words.next_on_line());
    if (!first) return;
    if (is_keyword(keyword, "d")) opacity = first;
    if (is_keyword(keyword, "tr")) transparency = *first;
    if (!is_keyword(keyword, "kd")) return;
    const auto next = [&] { return number_if_any(words.next_on_line()).value_or(*first); };
    diffuse = Color{channel_from(*first), channel_from(next()), channel_from(next())};
  }

  void add_to(MaterialLibrary& library) {
    if (name.empty() || !diffuse) return;
    diffuse->alpha = channel_from(opacity.value_or(1 - transparency));
    library.try_emplace(std::string(name), label_from(percent_decoded(name), *diffuse));
  }
};

bool read_library(const std::filesystem::path& obj, std::string_view name,
                  const ReadOptions& options, MaterialLibrary& library) {
  const std::filesystem::path relative(name);
  if (relative.is_absolute() || name.find('\0') != std::string_view::npos) return false;
  const std::filesystem::path path = obj.parent_path() / relative;
  try {
    if (options.on_import) options.on_import(path);
    if (std::error_code unknown; !std::filesystem::is_regular_file(path, unknown)) return false;
    parse_materials(Text(path), library);
    return true;
  } catch (const FileError&) {
    return false;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string_view rest_of_line(Words& words) {
  const std::string_view first = words.next_on_line();
  const char* end = first.data() + first.size();
  for (std::string_view word; !(word = words.next_on_line()).empty();)
    end = word.data() + word.size();
  return {first.data(), end};
}

void parse_materials(const Text& text, MaterialLibrary& library) {
  Words words(text.content(), {.comments = true, .continuation = true});
  MaterialEntry entry;
  for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
    if (is_keyword(word, "newmtl")) {
      checkpoint();
      entry.add_to(library);
      entry = {rest_of_line(words)};
    } else {
      entry.read(word, words);
    }
    words.skip_line();
  }
  entry.add_to(library);
}

void read_materials(const std::filesystem::path& obj, std::string_view names,
                    const ReadOptions& options, MaterialLibrary& library) {
  // The specification has a list here, but programs also write one name with spaces.
  if (read_library(obj, names, options, library)) return;
  Words words(names);
  for (std::string_view name = words.next(); !name.empty() && name != names; name = words.next())
    read_library(obj, name, options, library);
}

std::string obj_word(std::string_view name) {
  std::string word;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain = byte > ' ' && c != '#' && c != '%' && c != '\\';
    word += is_plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return word;
}

std::string library_text(std::span<const Material> materials) {
  std::string text = "# MTL from polychain\n";
  const auto out = std::back_inserter(text);
  for (const auto& [name, color] : materials) {
    fmt::format_to(out, "newmtl {}\nKd {:.6g} {:.6g} {:.6g}\n", obj_word(name), color.red / 255.0,
                   color.green / 255.0, color.blue / 255.0);
    if (color.alpha != 255) fmt::format_to(out, "d {:.6g}\n", color.alpha / 255.0);
  }
  return text;
}

FileContent material_file(const std::filesystem::path& obj, Output& output) {
  const std::string name = obj_word(obj.stem().string()) + ".mtl";
  const std::filesystem::path path = obj.parent_path() / name;
  require_writable(path);
  output.blocks.insert(output.blocks.begin(), "mtllib " + name + "\n");
  return {path, {output.materials}};
}

}  // namespace polychain
