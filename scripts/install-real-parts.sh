#!/usr/bin/env bash
# Installs what `npm run test:real` needs and the machine lacks: Mosquitto, Chromium and Home Assistant.
set -euo pipefail

cache="${XDG_CACHE_HOME:-$HOME/.cache}/battery-commons"
venv="$cache/home-assistant"
requirements="$(dirname "$0")/home-assistant-requirements.py"

install_debian_packages() {
  local missing=() as_root=()
  PATH="$PATH:/usr/sbin" command -v mosquitto >/dev/null || missing+=(mosquitto)
  command -v chromium >/dev/null || missing+=(chromium)
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Install these with your system's package manager, then run this again: ${missing[*]}" >&2
    exit 1
  fi
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Each Home Assistant release names the lowest Python it takes, so the newest Python gets the newest release.
newest_python() {
  local python version
  for python in $(type -aP python3 python3.{12..19} || true) "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.*/bin/python3; do
    version="$("$python" -c 'import sys, ensurepip; assert sys.version_info >= (3, 12); print(*sys.version_info[:3], sep=".")' 2>/dev/null)" || continue
    echo "$version $python"
  done | sort -V | tail -n 1 | cut -d ' ' -f 2-
}

install_home_assistant() {
  local stamp python
  stamp="$(cksum <"$requirements")"
  if [ "$(cat "$venv/installed" 2>/dev/null)" = "$stamp" ] && "$venv/bin/python" -c '' 2>/dev/null; then return; fi
  python="$(newest_python)"
  if [ -z "$python" ]; then
    echo 'Home Assistant needs Python 3.12 or later with venv, on PATH or in pyenv.' >&2
    exit 1
  fi
  echo "Installing Home Assistant for $("$python" --version) into $venv"
  "$venv/bin/python" -c '' 2>/dev/null || "$python" -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet uv
  # pip picks the release, as it reads the lowest Python down to the patch.
  "$venv/bin/pip" install --quiet --no-deps --no-compile homeassistant
  "$venv/bin/python" "$requirements" >"$venv/requirements.txt"
  # Home Assistant pins some pre-releases. uv is much faster, but does not read pip's settings.
  "$venv/bin/uv" pip install --quiet --native-tls --prerelease allow --python "$venv/bin/python" \
    --requirement "$venv/requirements.txt" || "$venv/bin/pip" install --quiet --requirement "$venv/requirements.txt"
  echo "$stamp" >"$venv/installed"
}

mkdir -p "$cache"
if command -v flock >/dev/null; then
  exec 9>"$cache/install.lock"
  flock 9
fi
install_debian_packages
install_home_assistant
