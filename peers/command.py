"""Runs the command that a check measures."""

import json
import subprocess
import sys
from typing import Any


def ecopace(binary: str, *arguments: object) -> Any:
    run = subprocess.run([binary, *map(str, arguments), "--json"], capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(run.stderr or run.stdout)
    return json.loads(run.stdout)
