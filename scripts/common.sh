# shellcheck shell=bash
# What the scripts share: installing what is missing, and building. All of it reports on standard
# error, so that standard output is left to the program that a script runs.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
# With relative paths in its keys, ccache also serves the builds of scripts/test-installation.
export CCACHE_BASEDIR=$root

say() { echo "polychain: $*" >&2; }

die() {
  say "$@"
  exit 1
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo. As root, run: $*"
  fi
}

# Prints the lowest version of LLVM that is installed or on offer, and can compile the project.
llvm_version() {
  local version
  for version in {16..30}; do
    if command -v "clang++-$version" >/dev/null; then echo "$version" && return; fi
  done
  command -v apt-cache >/dev/null || return 0
  [[ -n $(apt-cache pkgnames clang-format-) ]] || as_root apt-get update >&2 || true
  apt-cache pkgnames clang- | sed -n 's/^clang-\([0-9]*\)$/\1/p' | sort -n |
    awk '$1 >= 16 && !found++'
}

# Prints the packages of the given groups of packages.txt, one to a line.
packages_of() {
  local packages
  packages=$(
    awk -v groups=" $* " 'NF && index(groups, " " $1 " ") { for (i = 2; i <= NF; ++i) print $i }' \
      "$root/scripts/packages.txt"
  )
  [[ $packages != *@* ]] || packages=${packages//@/$(llvm_version)}
  sort -u <<<"$packages"
}

# Installs the packages of the given groups that are missing.
install_packages() {
  local wanted missing
  mapfile -t wanted < <(packages_of "$@")
  if ! command -v apt-get >/dev/null; then
    say "there is no apt-get, so the equivalents of scripts/packages.txt must be installed already"
    return
  fi
  mapfile -t missing < <(
    dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null |
      awk '$1 == "installed" { print $2 }' | sort -u | comm -13 - <(printf '%s\n' "${wanted[@]}")
  )
  ((${#missing[@]} > 0)) || return 0
  say "installing ${missing[*]}"
  # One unreachable source fails the update, though the others may have all that is needed.
  as_root apt-get update >&2 || say "apt-get update failed; trying the package lists as they are"
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Brings .venv/ up to date with the named requirements file of this folder.
install_python_packages() {
  local name=$1
  local requirements=$root/scripts/$name
  cmp --silent "$requirements" "$venv/installed-$name" && return
  say "installing the Python packages of scripts/$name into $venv"
  python3 -m venv "$venv"
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$requirements" >&2
  cp "$requirements" "$venv/installed-$name"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# Usage: expect WHAT TEXT COMMAND...   Fails unless the command succeeds and prints the text.
expect() {
  local output
  output=$("${@:3}") || die "$1: $3 failed"
  [[ $output == *"$2"* ]] || die "$1: expected '$2', found '$output'"
  say "$1 works ($SECONDS s)"
}

# Prints a variable of the CMake cache of build/, if there is one.
cached() { sed -n "s/^$1:[A-Z]*=//p" "$root/build/CMakeCache.txt" 2>/dev/null || true; }

# Gives builds by pip the compiler and the flags of build/, so that ccache has their objects.
export_build_settings() {
  CXX=${CXX:-$(cached CMAKE_CXX_COMPILER)}
  export CXX=${CXX:-c++} CMAKE_GENERATOR=Ninja CMAKE_BUILD_PARALLEL_LEVEL=$jobs
  [[ $(cached POLYCHAIN_WERROR) != ON ]] || export CMAKE_ARGS="-DPOLYCHAIN_WERROR=ON ${CMAKE_ARGS-}"
}

# Configures build/ with the given CMake options.
configure() { quietly cmake -S "$root" --preset release "$@"; }

configure_with_tests() {
  configure -DPOLYCHAIN_BUILD_TESTS=ON -DPOLYCHAIN_BUILD_BENCHMARKS=ON -DPOLYCHAIN_BUILD_PYTHON=ON \
    -DPython3_EXECUTABLE="$venv/bin/python" "$@"
}

# Installs what the preset asan needs, configures build-asan/, and sets up its leak check.
configure_asan() {
  export LSAN_OPTIONS="suppressions='$root/tests/lsan.supp' print_suppressions=0 ${LSAN_OPTIONS-}"
  install_packages build test asan
  install_python_packages requirements.txt
  local version
  version=$(llvm_version)
  quietly cmake -S "$root" --preset asan -DPython3_EXECUTABLE="$venv/bin/python" \
    -DCMAKE_CXX_COMPILER="clang++${version:+-$version}"
  # GMP allocates all the time, which the usual settings make twice as slow.
  export ASAN_OPTIONS="malloc_context_size=2 quarantine_size_mb=32 ${ASAN_OPTIONS-}"
}

# Usage: build_in FOLDER TARGET...   Says nothing if they are up to date.
build_in() {
  ninja -C "$root/$1" -j "$jobs" "${@:2}" |
    sed -u -e '/^ninja: Entering directory/d' -e '/^ninja: no work to do/d' \
      -e '/Re-checking globbed directories/d' >&2
}

build() { build_in build "$@"; }
