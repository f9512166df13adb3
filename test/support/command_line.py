"""Runs the real qgis_process, in a profile of its own."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path


def attempt(plugins, scratch, algorithm, libraries=(), **parameters):
    """The finished process. The plugin is in the folder `plugins`, and `libraries` come first."""
    program = shutil.which("qgis_process")
    # Debian 12's launcher fails on an option of its own.
    program = shutil.which(f"{program}.bin") or program
    paths = [*libraries, sysconfig.get_path("purelib"), os.environ.get("PYTHONPATH")]
    environment = os.environ | {
        "QGIS_PLUGINPATH": str(plugins),
        "QGIS_CUSTOM_CONFIG_PATH": str(scratch / "profile"),
        "PYTHONPATH": os.pathsep.join(map(str, filter(None, paths))),
        # QGIS takes the first python3 on the path for its own.
        "PATH": f"{Path(sys.base_prefix, 'bin')}{os.pathsep}{os.environ['PATH']}",
    }
    settings = scratch / "profile" / "profiles" / "default" / "QGIS"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "QGIS3.ini").write_text("[PythonPlugins]\nnpaco=true\n")
    values = [f"{name}={value}" for name, value in parameters.items()]
    command = [program, "--json", "run", algorithm, "--", *values]
    return subprocess.run(command, env=environment, cwd=scratch, capture_output=True, text=True)


def qgis_process(plugins, scratch, algorithm, **parameters):
    """The results of an algorithm or model."""
    done = attempt(plugins, scratch, algorithm, **parameters)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout[done.stdout.index("{") :])["results"]
