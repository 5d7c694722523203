# Shared by run, test and .ci/run: installs missing Debian packages and builds.
# Everything here reports on standard error, which leaves standard output to the program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  gcc libc6-dev meson ninja-build pkg-config gettext libxml2-utils protobuf-c-compiler
  libgtk-4-dev libadwaita-1-dev libfftw3-dev libsndfile1-dev libsamplerate0-dev libmatio-dev
  libopenblas-dev libprotobuf-c-dev libjson-glib-dev libsqlite3-dev zlib1g-dev
  libsvm-dev libxgboost-dev python3 adwaita-icon-theme librsvg2-common fonts-cantarell
)
test_packages=(
  xvfb xdotool parallel poppler-utils locales fonts-wqy-microhei
  appstream desktop-file-utils libglib2.0-bin mandoc zsh fish
)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: install the equivalents of $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" \
    >&2 </dev/null
}

# build FOLDER [TARGET...]. Options for a new folder come from the array meson_options.
build() {
  local folder=$root/$1
  shift
  mkdir -p "$folder"
  (
    # Several commands may start at once, as under GNU parallel.
    flock 9
    if [[ ! -f $folder/build.ninja ]]; then
      meson setup "$folder" "$root" --buildtype=release "${meson_options[@]}" >&2
    fi
    if [[ $(ninja -C "$folder" -n "$@") != *"no work to do"* ]]; then
      ninja -C "$folder" -j "$(nproc)" "$@" >&2
    fi
  ) 9<"$root/meson.build"
}

languages() {
  sed 's/#.*//' "$root/po/LINGUAS"
}

meson_options=()
