# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing and keeps QGIS away from the user's profile.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Outside the checkout, which may be a plugin folder that QGIS scans.
CACHE=${NPACO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/npaco}
VENV=$CACHE/venv
PYTHON=$VENV/bin/python

fail() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return 0
    echo "Installing ${missing[*]} (a few minutes the first time)" >&2
    mkdir -p "$CACHE"
    as_root sh -c 'apt-get update -q; DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "$@"' \
        sh "${missing[@]}" >"$CACHE/apt.log" 2>&1 || fail "$(tail -n 20 "$CACHE/apt.log")"
}

# The first python3 on PATH is often not the one that QGIS was built for.
qgis_python() {
    local candidate
    for candidate in /usr/bin/python3 $(type -ap python3); do
        if "$candidate" -c 'import qgis.core' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "No python3 here can import qgis. Install QGIS with its Python bindings and run this again."
}

# prepare_python [REQUIREMENTS_FILE]
prepare_python() {
    install_packages qgis qgis-providers python3-qgis python3-venv python3-scipy python3-pyproj \
        python3-gdal proj-data fonts-dejavu-core
    local system wanted stamp
    system=$(qgis_python)
    if ! "$PYTHON" -c 'import qgis.core, pip' 2>/dev/null; then
        "$system" -m venv --clear --system-site-packages "$VENV"
    fi
    # The distribution's SciPy and GDAL are built against its own NumPy, so pip must not replace it.
    wanted=("numpy==$("$system" -c 'import numpy; print(numpy.__version__)')" 'shapely>=2')
    [ $# = 0 ] || wanted+=(-r "$1")
    stamp=$VENV/installed-$({ echo "${wanted[0]}"; cat /dev/null "$@"; } | cksum | cut -d' ' -f1)
    if [ ! -e "$stamp" ]; then
        echo "Installing Python packages into $VENV" >&2
        "$PYTHON" -m pip install "${wanted[@]}" >"$CACHE/pip.log" 2>&1 || fail "$(tail -n 20 "$CACHE/pip.log")"
        touch "$stamp"
    fi
}

# Makes $SCRATCH, with the plugin linked into it under its real name and an empty QGIS profile.
use_throwaway_profile() {
    SCRATCH=$(mktemp -d)
    trap 'rm -rf "$SCRATCH"' EXIT
    mkdir -m 700 "$SCRATCH/plugins" "$SCRATCH/runtime"
    ln -s "$ROOT" "$SCRATCH/plugins/npaco"
    export QT_QPA_PLATFORM=offscreen PYTHONDONTWRITEBYTECODE=1
    # In a virtual environment, the distribution's pyproj looks for its data in the wrong place.
    [ ! -d /usr/share/proj ] || export PROJ_DATA=${PROJ_DATA:-/usr/share/proj}
    export QGIS_CUSTOM_CONFIG_PATH=$SCRATCH/profile XDG_RUNTIME_DIR=$SCRATCH/runtime
    export XDG_DATA_HOME=$SCRATCH/data XDG_CONFIG_HOME=$SCRATCH/config XDG_CACHE_HOME=$SCRATCH/cache
}

# qgis_process with the plugin enabled. Needs use_throwaway_profile.
run_qgis_process() {
    local program packages
    # Debian 12's launcher fails on an option of its own.
    program=$(command -v qgis_process.bin || command -v qgis_process) || fail "qgis_process is not installed."
    packages=$("$PYTHON" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
    local -x QGIS_PLUGINPATH=$SCRATCH/plugins PYTHONPATH=$packages PATH=/usr/bin:$PATH
    "$program" plugins enable npaco >/dev/null 2>&1 || true
    "$program" "$@"
}
