# What ./run and .ci/run share. Source it from the root of the checkout.
# shellcheck shell=bash disable=SC2034

BUILD_PACKAGES=(
  g++ make cmake ninja-build pkg-config
  libeigen3-dev libfmt-dev libhwy-dev libmetis-dev nlohmann-json3-dev zlib1g-dev libcli11-dev
  libhdf5-dev libtomlplusplus-dev libopenmpi-dev openmpi-bin libtorch-dev
)
TEST_PACKAGES=(libgmock-dev libglpk-dev glpk-utils coinor-libclp-dev time)
PYTHON_PACKAGES=(python3-dev python3-venv libdlpack-dev)
VENV=$PWD/build/venv
PRESET=release

# LibTorch's headers take this much memory to compile.
GIGABYTES_PER_JOB=2

say() { printf 'run: %s\n' "$*" >&2; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    say "this needs root, and there is no sudo. As root, run: $*"
    exit 2
  fi
}

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "no dpkg here, so nothing is installed; the build needs the likes of: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  say "installing with apt-get: ${missing[*]}"
  # One dead source among several is no reason to stop.
  as_root apt-get update -qq || say "apt-get update failed; trying with the lists at hand"
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Takes names of files in scripts/requirements. A copy in the venv records what is installed.
install_python_tools() {
  if ! "$VENV/bin/python" -c 'import pip' 2>/dev/null; then
    local python=python3
    # The one whose headers python3-dev holds.
    if command -v dpkg-query >/dev/null; then python=/usr/bin/python3; fi
    say "making a Python environment in build/venv"
    "$python" -m venv --clear "$VENV"
  fi
  local name list
  for name in "$@"; do
    list=scripts/requirements/$name.txt
    cmp -s "$list" "$VENV/$name.txt" && continue
    say "installing into build/venv: $(grep -v '^#' "$list" | xargs)"
    "$VENV/bin/python" -m pip install --quiet --disable-pip-version-check -r "$list" >&2
    cp "$list" "$VENV/$name.txt"
  done
}

configure() {
  cmake --preset "$PRESET" --log-level=WARNING "$@" >/dev/null
}

# The same configuration for tests, benchmarks and linters, so that none undoes another's build.
prepare_with_python() {
  install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${PYTHON_PACKAGES[@]}"
  install_python_tools "$@"
  configure -DSMM_BUILD_PYTHON=ON -DPython_EXECUTABLE="$VENV/bin/python"
}

compile() {
  local jobs memory
  jobs=$(nproc)
  memory=$(awk '/^MemAvailable/ { print int($2 / 1048576) }' /proc/meminfo)
  if ((jobs * GIGABYTES_PER_JOB > memory)); then jobs=$((memory / GIGABYTES_PER_JOB)); fi
  if ((jobs < 1)); then jobs=1; fi
  say "building $*"
  cmake --build --preset "$PRESET" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" --target "$@" >&2
}
