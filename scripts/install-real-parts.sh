#!/usr/bin/env bash
# Installs what `npm run test:real` needs and the machine lacks: Mosquitto, Chromium, and the releases in real-parts.env.
set -euo pipefail

scripts="$(cd "$(dirname "$0")" && pwd)"
cache="${XDG_CACHE_HOME:-$HOME/.cache}/battery-commons"
requirements="$scripts/home-assistant-requirements.py"
source "$scripts/real-parts.env"

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

install_debian_packages() {
  local missing=() as_root=()
  PATH="$PATH:/usr/sbin" command -v mosquitto >/dev/null || missing+=(mosquitto)
  command -v chromium >/dev/null || missing+=(chromium)
  [ ${#missing[@]} -gt 0 ] || return 0
  command -v apt-get >/dev/null || fail "Install these with your system's package manager, then run this again: ${missing[*]}"
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Prints a Python of the same minor version as $1 and no older, since a release's pinned wheels exist for that one only.
find_python() {
  local minor="${1%.*}" python
  local check="import sys, ensurepip; assert (${1//./,}) <= sys.version_info[:3] < (${minor//./,}, 999)"
  for python in $(type -aP "python$minor" python3 || true) "${PYENV_ROOT:-$HOME/.pyenv}/versions/$minor".*/bin/python3 \
    "$cache/python-$minor/bin/python3"; do
    # A pyenv shim would stop working in a folder that selects another version, so ask for the real file.
    "$python" -c "$check; print(sys.executable)" 2>/dev/null && return
  done
  command -v micromamba >/dev/null || return 1
  echo "Installing Python $minor from conda-forge into $cache/python-$minor" >&2
  micromamba create --quiet --yes --prefix "$cache/python-$minor" --override-channels --channel conda-forge \
    "python>=$1,==$minor.*" >&2 && echo "$cache/python-$minor/bin/python3"
}

install_home_assistant() {
  local release="$1" lowest_python="$2" venv="$cache/home-assistant-$1" stamp python
  stamp="$(cksum <"$requirements")"
  if ! "$venv/bin/python" -c 'import pip' 2>/dev/null; then
    python="$(find_python "$lowest_python")" || fail \
      "Home Assistant $release needs Python ${lowest_python%.*} ($lowest_python or later) with venv. Do one of these, then run this again:" \
      "  - put python${lowest_python%.*} on the PATH" \
      "  - pyenv install ${lowest_python%.*}" \
      "  - put micromamba on the PATH, with access to conda-forge"
    "$python" -m venv --clear "$venv"
  fi
  [ "$(cat "$venv/installed" 2>/dev/null)" != "$stamp" ] || return 0
  echo "Installing Home Assistant $release into $venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check uv
  # Home Assistant pins some pre-releases. uv is much faster, but does not read pip's settings.
  add() {
    "$venv/bin/uv" pip install --quiet --native-tls --prerelease allow --python "$venv/bin/python" "$@" ||
      "$venv/bin/pip" install --quiet "$@"
  }
  add --no-deps "homeassistant==$release"
  "$venv/bin/python" "$requirements" >"$venv/requirements.txt"
  add --requirement "$venv/requirements.txt"
  echo "$stamp" >"$venv/installed"
}

# Each has a folder of its own: in the project's node_modules, Node would shadow the system's in every npm script.
install_npm_package() {
  local folder="$cache/$1-$2"
  [ ! -e "$folder/installed" ] || return 0
  echo "Installing $1 $2 into $folder"
  mkdir -p "$folder"
  echo '{ "private": true }' >"$folder/package.json"
  (cd "$folder" && npm install --prefix . --no-audit --no-fund --loglevel error "$1@$2")
  touch "$folder/installed"
}

mkdir -p "$cache"
if command -v flock >/dev/null; then
  exec 9>"$cache/install.lock"
  flock 9
fi
install_debian_packages
install_home_assistant "$HOME_ASSISTANT" "$HOME_ASSISTANT_PYTHON"
install_home_assistant "$OLD_HOME_ASSISTANT" "$OLD_HOME_ASSISTANT_PYTHON"
install_npm_package node "$NEW_NODE"
PATH="$cache/node-$NEW_NODE/node_modules/node/bin:$PATH" install_npm_package node-red "$NEW_NODE_RED"
