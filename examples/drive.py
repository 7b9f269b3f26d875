"""Drives Wakeline from Python through its JSON: measures the viscosity of a vortex from its decay.

    python3 examples/drive.py [COMMAND...]     (the default command is: npx wakeline)
"""

import json
import math
import pathlib
import subprocess
import sys

COMMAND = sys.argv[1:] or ["npx", "wakeline"]
PIPELINE = pathlib.Path(__file__).resolve().parent.parent / "pipelines" / "flow" / "taylor-green.ts"


def run(**parameters: float) -> dict:
    settings = [word for name, value in parameters.items() for word in ("--set", f"{name}={value}")]
    finished = subprocess.run([*COMMAND, "run", str(PIPELINE), *settings, "--json"], capture_output=True, text=True)
    report = json.loads(finished.stdout)
    if report["status"] != "ok":
        raise RuntimeError(f"{report['error']['tag']}: {report['error']['message']}")
    return report["results"]


for viscosity in (0.05, 0.2):
    energy = run(viscosity=viscosity, cells=24, endTime=1)["kineticEnergy"]
    print(json.dumps({"given": viscosity, "measured": -math.log(4 * energy) / 4}))
