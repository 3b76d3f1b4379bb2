#!/usr/bin/env bash
# Installs EMHASS, the benchmark's peer, unless it is there already. Prints the path of its Python.
set -euo pipefail

version=0.18.7
cache="${XDG_CACHE_HOME:-$HOME/.cache}/battery-commons"
venv="$cache/emhass"

find_python() {
  local python
  for python in $(type -aP python3.11 python3 || true) "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.11.*/bin/python3; do
    if "$python" -c 'import sys, ensurepip; assert sys.version_info[:2] == (3, 11)' 2>/dev/null; then
      echo "$python"
      return
    fi
  done
  echo 'EMHASS needs Python 3.11 with venv, on PATH or in pyenv.' >&2
  return 1
}

install_emhass() {
  local python
  python="$(find_python)"
  echo "Installing EMHASS $version into $venv"
  "$python" -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet uv
  # uv is much faster, but does not read pip's settings.
  "$venv/bin/uv" pip install --quiet --native-tls --python "$venv/bin/python" "emhass==$version" ||
    "$venv/bin/pip" install --quiet "emhass==$version"
  echo "$version" >"$venv/installed"
}

mkdir -p "$cache"
if command -v flock >/dev/null; then
  exec 9>"$cache/emhass.lock"
  flock 9
fi
if [ "$(cat "$venv/installed" 2>/dev/null)" != "$version" ] || ! "$venv/bin/python" -c '' 2>/dev/null; then
  install_emhass >&2
fi
echo "$venv/bin/python"
