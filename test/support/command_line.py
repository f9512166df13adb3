"""Runs qgis_process in a profile of its own."""

import json
import os
import shutil
import subprocess
import sysconfig


def qgis_process(plugins, scratch, algorithm, **parameters):
    """The results of an algorithm or model, with the plugin loaded from the folder `plugins`."""
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
    environment = os.environ | {
        "QGIS_PLUGINPATH": str(plugins),
        "QGIS_CUSTOM_CONFIG_PATH": str(scratch / "profile"),
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "PATH": f"/usr/bin{os.pathsep}{os.environ['PATH']}",
    }
    options = {"env": environment, "cwd": scratch, "capture_output": True, "text": True}
    if not (scratch / "profile").exists():
        subprocess.run([program, "plugins", "enable", "npaco"], check=False, **options)
    values = [f"{name}={value}" for name, value in parameters.items()]
    done = subprocess.run([program, "--json", "run", algorithm, "--", *values], **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout[done.stdout.index("{") :])["results"]
