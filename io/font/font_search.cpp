// The installed fonts are listed once for each process, in a configuration of our own. Font files
// are never added to it, but matched as a second set, so one call's fonts cannot affect another's.
#include "io/font/font_search.h"

#include <algorithm>
#include <array>
#include <mutex>
#include <new>
#include <system_error>

#include <fmt/format.h>
#include <fontconfig/fontconfig.h>
// This needs the header above.
#include <fontconfig/fcfreetype.h>

#include "io/drawing/drawing_file.h"
#include "io/errors.h"
#include "kernel/support/bounded_cache.h"
#include "kernel/support/shared_library.h"

namespace polychain::fonts {
namespace {

namespace fs = std::filesystem;

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

struct FontconfigApi : SharedLibrary {
  FontconfigApi() : SharedLibrary(POLYCHAIN_SONAME, "text") {}

  POLYCHAIN_IMPORT(load_config, FcInitLoadConfigAndFonts);
  POLYCHAIN_IMPORT(create_config, FcConfigCreate);
  POLYCHAIN_IMPORT(read_config, FcConfigParseAndLoad);
  POLYCHAIN_IMPORT(list_fonts, FcConfigBuildFonts);
  POLYCHAIN_IMPORT(destroy_config, FcConfigDestroy);
  POLYCHAIN_IMPORT(fonts_of, FcConfigGetFonts);
  POLYCHAIN_IMPORT(substitute, FcConfigSubstitute);
  POLYCHAIN_IMPORT(substitute_defaults, FcDefaultSubstitute);
  POLYCHAIN_IMPORT(parse, FcNameParse);
  POLYCHAIN_IMPORT(destroy_pattern, FcPatternDestroy);
  POLYCHAIN_IMPORT(add_bool, FcPatternAddBool);
  POLYCHAIN_IMPORT(add_string, FcPatternAddString);
  POLYCHAIN_IMPORT(get_string, FcPatternGetString);
  POLYCHAIN_IMPORT(get_integer, FcPatternGetInteger);
  POLYCHAIN_IMPORT(create_set, FcFontSetCreate);
  POLYCHAIN_IMPORT(destroy_set, FcFontSetDestroy);
  POLYCHAIN_IMPORT(query_file, FcFreeTypeQueryAll);
  POLYCHAIN_IMPORT(match, FcFontSetMatch);
};

const FontconfigApi& fontconfig() {
  static const FontconfigApi api;
  return api;
}

constexpr const char* default_font = "Liberation Sans:style=Regular";

const FcChar8* as_bytes(const std::string& text) {
  return reinterpret_cast<const FcChar8*>(text.c_str());
}

/// The system's configuration. A wheel adds its own fonts, and does without the system's if need
/// be.
Owned<FcConfig> load_configuration() {
  const FontconfigApi& api = fontconfig();
  const std::string bundle = api.bundle_folder();
  Owned<FcConfig> config(bundle.empty() ? api.load_config() : api.create_config(),
                         api.destroy_config);
  if (bundle.empty() || !config) return config;
  api.read_config(config.get(), nullptr, /*complain=*/FcFalse);
  api.read_config(config.get(), as_bytes(bundle + "fonts.conf"), /*complain=*/FcTrue);
  api.list_fonts(config.get());
  return config;
}

std::vector<std::string> strings_of(const FcPattern* pattern, const char* property) {
  std::vector<std::string> values;
  FcChar8* value = nullptr;
  for (int i = 0; fontconfig().get_string(pattern, property, i, &value) == FcResultMatch; ++i) {
    values.emplace_back(reinterpret_cast<const char*>(value));
  }
  return values;
}

/// Names are compared without case and spaces.
std::string folded(std::string name) {
  std::erase(name, ' ');
  std::ranges::transform(name, name.begin(), to_lower);
  return name;
}

/// Whether the match has one of the names that were asked for, or any font would do.
bool is_satisfied(const std::vector<std::string>& wanted, const std::vector<std::string>& found) {
  constexpr std::array generic{"sans",    "sans-serif", "serif",     "mono",   "monospace",
                               "cursive", "fantasy",    "system-ui", "regular"};
  return wanted.empty() || std::ranges::any_of(wanted, [&](const std::string& name) {
           const std::string key = folded(name);
           return std::ranges::count(generic, key) + std::ranges::count(found, key, folded) > 0;
         });
}

std::vector<std::string> features_of(const FcPattern* pattern) {
  std::vector<std::string> features;
  for (const std::string& list : strings_of(pattern, FC_FONT_FEATURES)) {
    for (std::size_t start = 0; start < list.size(); start += features.back().size() + 1) {
      features.push_back(list.substr(start, list.find(';', start) - start));
    }
  }
  return features;
}

/// A match, with all that the caller has to be told each time that it is used.
struct Search {
  FontMatch match{};
  std::vector<std::string> named_files{};  ///< By the pattern.
  std::vector<fs::path> damaged_files{};
  std::vector<std::string> warnings{};
};

Search search(const std::string& name, const std::vector<fs::path>& files) {
  const FontconfigApi& api = fontconfig();
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  static const Owned<FcConfig> config = load_configuration();
  if (!config) throw FileError("fontconfig cannot load its configuration");

  Search result;
  const Owned<FcFontSet> given(api.create_set(), api.destroy_set);
  if (!given) throw std::bad_alloc();
  for (const fs::path& file : files) {
    const unsigned count =
        api.query_file(as_bytes(file.native()), -1, nullptr, nullptr, given.get());
    if (count == 0) result.damaged_files.push_back(file);
  }

  Owned<FcPattern> pattern(api.parse(as_bytes(name)), api.destroy_pattern);
  if (!pattern) {
    result.warnings.push_back(fmt::format("the font {} is not a valid pattern", quote(name)));
    pattern.reset(api.parse(as_bytes(default_font)));
    if (!pattern) throw std::bad_alloc();
  }
  const std::vector<std::string> families = strings_of(pattern.get(), FC_FAMILY);
  const std::vector<std::string> styles = strings_of(pattern.get(), FC_STYLE);
  result.named_files = strings_of(pattern.get(), FC_FILE);
  result.match.features = features_of(pattern.get());
  api.add_bool(pattern.get(), FC_OUTLINE, FcTrue);
  api.add_bool(pattern.get(), FC_SCALABLE, FcTrue);
  // fontconfig would prefer fonts for the language of the user's locale, unless it is given "und".
  for (const char* language : {"en", "und"})
    api.add_string(pattern.get(), FC_LANG, as_bytes(language));
  api.substitute(config.get(), pattern.get(), FcMatchPattern);
  api.substitute_defaults(pattern.get());

  std::array sets{given.get(), api.fonts_of(config.get(), FcSetSystem)};
  FcResult outcome = FcResultNoMatch;
  const Owned<FcPattern> found(
      api.match(config.get(), sets.data(), sets.size(), pattern.get(), &outcome),
      api.destroy_pattern);
  const auto found_names = [&](const char* property) { return strings_of(found.get(), property); };
  if (!found || found_names(FC_FILE).empty()) {
    result.warnings.emplace_back("no font is installed, so the text is left out");
    return result;
  }
  result.match.file = found_names(FC_FILE).front();
  api.get_integer(found.get(), FC_INDEX, 0, &result.match.index);
  if (!is_satisfied(families, found_names(FC_FAMILY)) ||
      !is_satisfied(styles, found_names(FC_STYLE))) {
    result.warnings.push_back(fmt::format("the font {} is not installed; {} stands in for it",
                                          quote(name), quote(result.match.file.stem().string())));
  }
  return result;
}

}  // namespace

std::string file_stamp(const fs::path& path) {
  if (path.native().find('\0') != std::string::npos) {
    throw FileError(
        fmt::format("the name of a font file has a zero byte: {}", quote(path.native())));
  }
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) {
    throw FileError(fmt::format("{}: cannot read the font: {}", path.string(), error.message()));
  }
  return fmt::format("{} {} {}{}", size,
                     fs::last_write_time(path, error).time_since_epoch().count(),
                     fs::absolute(path, error).string(), '\0');
}

FontMatch find_font(const TextOptions& options, const ScriptRules& rules) {
  const auto warn = [&](const std::string& message) {
    if (options.on_warning) options.on_warning(message);
  };
  std::string key;
  std::vector<fs::path> files;
  for (const fs::path& file : options.font_files) {
    rules.open(file);
    try {
      key += file_stamp(file);
      files.push_back(fs::absolute(file));
    } catch (const FileError& error) {
      if (rules.is_standard()) throw;
      warn(error.what());
    }
  }
  // fontconfig stops at a zero byte, which in the key ends a file's stamp.
  std::string name(drawing::stripped(options.font.substr(0, options.font.find('\0'))));
  if (name.empty()) name = default_font;
  key += name;

  static BoundedCache<std::string, Search> cache(1 << 20);
  const auto found = cache.get(key, 1024 + 2 * key.size(),
                               [&] { return std::make_shared<const Search>(search(name, files)); });
  for (const fs::path& file : found->damaged_files) {
    const std::string message = fmt::format("{}: this is not a font, or is damaged", file.string());
    if (rules.is_standard()) throw InputError(message);
    warn(message);
  }
  for (const std::string& file : found->named_files) rules.open(file);
  for (const std::string& message : found->warnings) warn(message);
  const fs::path& file = found->match.file;
  if (rules.on_installed_font && !file.empty() && std::ranges::count(files, file) == 0) {
    rules.on_installed_font(file);
  }
  return found->match;
}

}  // namespace polychain::fonts
