# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing and keeps QGIS away from the user's profile.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Outside the checkout, which may be a plugin folder that QGIS scans.
CACHE=${NPACO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/npaco}
VENV=$CACHE/venv
# An active conda environment that has QGIS is used as it is, and apt is never called.
CONDA_QGIS=
if [ -n "${CONDA_PREFIX:-}" ] && [ -x "$CONDA_PREFIX/bin/qgis_process" ]; then
    CONDA_QGIS=$CONDA_PREFIX
    VENV=$CACHE/venv-$(cksum <<<"$CONDA_PREFIX" | cut -d' ' -f1)
fi
PYTHON=$VENV/bin/python

fail() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
    [ -z "$CONDA_QGIS" ] && command -v apt-get >/dev/null || return 0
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
    for candidate in "${CONDA_QGIS:-/usr}/bin/python3" $(type -ap python3); do
        if "$candidate" -c 'import qgis.core' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "No python3 here can import qgis. Install QGIS with its Python bindings and run this again."
}

# What pip must install for a Shapely 2 on QGIS's own GEOS. Any other crashes the real programs.
fitting_shapely() {
    local geos
    "$1" -s -c 'from shapely import STRtree' 2>/dev/null && return
    geos=$("$1" -c 'from qgis.core import Qgis; print(Qgis.geosVersion())')
    if [[ $geos == 3.11.* ]]; then
        echo 'shapely==2.0.7'
    else
        install_packages gcc libgeos-dev python3-dev
        echo '--no-binary=shapely shapely>=2,<2.1'
    fi
}

# prepare_python [REQUIREMENTS_FILE]
prepare_python() {
    install_packages qgis qgis-providers python3-qgis python3-venv python3-scipy python3-pyproj \
        python3-shapely python3-gdal proj-data fonts-dejavu-core
    local system wanted stamp
    system=$(qgis_python)
    if ! "$PYTHON" -c 'import qgis.core, pip' 2>/dev/null; then
        "$system" -m venv --clear --system-site-packages "$VENV"
    fi
    # The distribution's SciPy and GDAL are built against its own NumPy, so pip must not replace it.
    read -ra wanted <<<"numpy==$("$system" -c 'import numpy; print(numpy.__version__)') $(fitting_shapely "$system")"
    stamp=$VENV/installed-$({ echo "${wanted[*]}"; cat /dev/null "$@"; } | cksum | cut -d' ' -f1)
    [ $# = 0 ] || wanted+=(-r "$1")
    if [ ! -e "$stamp" ]; then
        echo "Installing Python packages into $VENV" >&2
        "$PYTHON" -m pip install "${wanted[@]}" >"$CACHE/pip.log" 2>&1 || fail "$(tail -n 20 "$CACHE/pip.log")"
        touch "$stamp"
    fi
}

# Makes $SCRATCH, with the plugin linked into it under its real name and an empty QGIS profile.
use_throwaway_profile() {
    SCRATCH=$(mktemp -d)
    trap 'rm -rf "$SCRATCH" "$CACHE/bytecode$SCRATCH"' EXIT
    mkdir -m 700 "$SCRATCH/plugins" "$SCRATCH/runtime" "$SCRATCH/tmp"
    ln -s "$ROOT" "$SCRATCH/plugins/npaco"
    export QT_QPA_PLATFORM=offscreen PROJ_NETWORK=OFF TMPDIR=$SCRATCH/tmp
    # Bytecode stays out of the checkout, but is kept: it halves the start of qgis_process.
    export PYTHONPYCACHEPREFIX=$CACHE/bytecode
    unset PYTHONDONTWRITEBYTECODE
    # In a virtual environment, the distribution's pyproj looks for its data in the wrong place.
    [ -n "$CONDA_QGIS" ] || [ ! -d /usr/share/proj ] || export PROJ_DATA=${PROJ_DATA:-/usr/share/proj}
    export QGIS_CUSTOM_CONFIG_PATH=$SCRATCH/profile XDG_RUNTIME_DIR=$SCRATCH/runtime
    export XDG_DATA_HOME=$SCRATCH/data XDG_CONFIG_HOME=$SCRATCH/config XDG_CACHE_HOME=$SCRATCH/cache
}

# qgis_process with the plugin enabled. Needs use_throwaway_profile.
run_qgis_process() {
    local program packages
    program=$(command -v qgis_process) || fail "qgis_process is not installed."
    # Debian 12's launcher fails on an option of its own.
    [ ! -x "$program.bin" ] || program=$program.bin
    packages=$("$PYTHON" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
    local -x QGIS_PLUGINPATH=$SCRATCH/plugins PYTHONPATH=$packages${PYTHONPATH:+:$PYTHONPATH}
    # QGIS takes the first python3 on PATH for its own.
    local -x PATH=${CONDA_QGIS:-/usr}/bin:$PATH
    "$program" plugins enable npaco >/dev/null 2>&1 || true
    "$program" "$@"
}
