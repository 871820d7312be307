"""Running other programs, and failing with a message."""

import json
import math
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Optional, Union

HERE = Path(__file__).resolve().parent
Word = Union[str, Path]


class Failure(Exception):
    """What the user is told before exit status 1."""


def run(*command: Word, folder: Optional[Path] = None) -> str:
    """Its standard output. If it fails, so do we, with its complaint."""
    try:
        done = subprocess.run(command, cwd=folder, env=os.environ | ({"PWD": str(folder)} if folder else {}),
                              capture_output=True, encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise Failure(f"{command[0]} is not installed, or not in PATH") from None
    if done.returncode == 0:
        return done.stdout
    lines = (done.stderr + done.stdout).splitlines()
    errors = [line for line in lines if line.lstrip(" *").lower().startswith("error")]
    raise Failure(" ".join(" ".join(errors[:2] or lines[-3:]).split()) or f"{command[0]} ended with {done.returncode}")


def describe(model: Word) -> Any:
    return json.loads(run("model-info", "--json", "--", model))


def metal_of(info: Any) -> Optional[Any]:
    """The solid that has a hub of its own under its blades."""
    solids = (body for body in info["bodies"] if body["kind"] == "solid" and body["name"] != "fluid")
    return next((body for body in solids if "hub" in body["roles"]), None)


def finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError
    return float(text)


def positive(text: str) -> float:
    if finite(text) <= 0:
        raise ValueError
    return float(text)


def start(main: Callable[[], None]) -> None:
    # Cases run side by side, so each keeps to one core unless told otherwise.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"{Path(sys.argv[0]).name}: {failure}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
