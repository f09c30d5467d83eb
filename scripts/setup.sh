# shellcheck shell=bash
# Installs what is missing. Sourced by the other scripts, from the top of the repository.

have() { command -v "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# install_packages DEBIAN_NAMES FEDORA_NAMES HOMEBREW_NAMES
install_packages() {
  local -a debian fedora homebrew
  read -ra debian <<<"$1"
  read -ra fedora <<<"$2"
  read -ra homebrew <<<"$3"
  echo "Installing $1" >&2
  if have apt-get; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends "${debian[@]}" >&2
  elif have dnf; then
    as_root dnf install -q -y "${fedora[@]}" >&2
  elif have brew; then
    brew install "${homebrew[@]}" >&2
  else
    echo "No apt-get, dnf or brew here: please install your system's equivalent of $1." >&2
    return 1
  fi
}

have_libclang() {
  local folder
  for folder in ${LIBCLANG_PATH:+"$LIBCLANG_PATH"} /usr/lib/llvm-*/lib /usr/lib64 /usr/lib \
    /Library/Developer/CommandLineTools/usr/lib; do
    if [ -e "$folder/libclang.so" ] || [ -e "$folder/libclang.dylib" ]; then return 0; fi
  done
  return 1
}

set_up_rust() {
  have cc || install_packages "gcc libc6-dev" gcc gcc
  PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
  have cargo && return
  have curl || install_packages "curl ca-certificates" curl curl
  echo "Installing Rust with rustup" >&2
  curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y >&2
}

# With ccache, RocksDB is compiled once for all checkouts and target folders.
set_up_rocksdb() {
  if ! { have c++ && have ccache && have_libclang; }; then
    install_packages "g++ libclang-dev ccache" "gcc-c++ clang-devel ccache" "llvm ccache"
  fi
  export CC="${CC:-ccache cc}" CXX="${CXX:-ccache c++}"
}

# The clients, the browser, the reasoners and the servers that the tests in tests/interop work with.
set_up_peers() {
  have curl || install_packages curl curl curl
  have chromium || install_packages "chromium fonts-dejavu-core" chromium chromium
  have virtuoso-t || install_packages virtuoso-opensource-7-bin virtuoso-opensource virtuoso
  PATH="$PATH:/usr/sbin"
  have nginx || install_packages nginx-light nginx nginx
  have javac || install_packages default-jdk-headless java-latest-openjdk-devel openjdk
  # Only Debian and its kin have a package of OWL API. Elsewhere, its tests say that it is missing.
  if have apt-get && [ ! -e /usr/share/java/owlapi-api.jar ]; then
    install_packages libowlapi-java "" ""
  fi
  python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv python3 python
  local environment="$PWD/target/python"
  if ! cmp -s tests/interop/requirements.txt "$environment/requirements.txt"; then
    python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --requirement tests/interop/requirements.txt
    cp tests/interop/requirements.txt "$environment/"
  fi
  PATH="$environment/bin:$PATH"
}
