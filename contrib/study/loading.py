"""The options that say how a sector is loaded and meshed."""

import argparse
import os
from pathlib import Path

from programs import finite, positive


def ratio(text: str) -> float:
    if not 0 <= float(text) < 0.5:
        raise ValueError
    return float(text)


def add_loading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--speed", type=finite, required=True, metavar="RPM", help="revolutions a minute")
    add("--pressure", type=Path, metavar="TABLE", help="on the blade, by face or by point (default: none)")
    add("--density", type=positive, default=4430.0, metavar="KG/M3", help="(default: 4430, as Ti-6Al-4V)")
    add("--modulus", type=positive, default=114.0, metavar="GPA", help="Young's modulus (default: 114)")
    add("--poisson", type=ratio, default=0.34, metavar="RATIO", help="Poisson's ratio (default: 0.34)")
    add("--nonlinear", action="store_true", help="let the spin stiffen the blade, as a slender one needs")
    add("--fineness", type=positive, default=1.0, metavar="FACTOR", help="divides the elements' sizes (default: 1)")


def loading_words(options: argparse.Namespace) -> list[str]:
    """All but the fineness, to hand on to root-stress."""
    words = [f"--{name}={getattr(options, name)}" for name in ("speed", "density", "modulus", "poisson")]
    words += ["--nonlinear"] * options.nonlinear
    return words + (["--pressure", os.path.join(".", options.pressure)] if options.pressure else [])
