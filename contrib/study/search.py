"""Choosing the fillets to try. A fillet's mass takes a moment to find, and its stress a solver's run."""

import json
import math
from dataclasses import dataclass
from typing import Callable, Iterable, NamedTuple, Optional

from programs import Failure, run

ALIKE = 1.03  # radii nearer than this ratio differ less in stress than two meshes do
FIRST_STEP, LAST_STEP = 2.0, 1.1


class Point(NamedTuple):
    radius: float
    edge_radius: float


class Result(NamedTuple):
    """Of a case that failed there is only the message."""

    mass: float = math.inf
    stress: float = math.inf
    message: str = ""


def fillet(sector: str, wall: str, density: float, point: Point, output: str) -> float:
    """The mass that it adds, in grams."""
    report = run("blend-roll", "--quiet", f"--radius={point.radius}", f"--edge-radius={point.edge_radius}",
                 f"--at={wall}", "--report=/dev/stdout", f"--output={output}", "--", sector)
    return float(json.loads(report)["added_volume"] * density * 1e-6)


def best_of(results: dict[Point, Result], most_mass: float) -> Optional[Point]:
    allowed = [point for point, result in results.items() if result.mass <= most_mass]
    return min(allowed, key=lambda point: results[point].stress) if allowed else None


def is_among(point: Point, others: Iterable[Point]) -> bool:
    return any(all(1 / ALIKE < a / b < ALIKE for a, b in zip(point, other)) for other in others)


@dataclass
class Search:
    """A pattern search in the ratio of the radii and in the mass, which starts on the limit of mass."""

    low: Point
    high: Point
    most_mass: float
    mass_of: Callable[[Point], float]
    step: float = FIRST_STEP
    begun: bool = False

    def point_at(self, ratio: float, radius: float) -> Point:
        wanted = float(f"{radius:.3g}"), float(f"{radius * ratio:.3g}")
        return Point(*(min(max(value, low), high) for value, low, high in zip(wanted, self.low, self.high)))

    def largest(self, ratio: float, mass: float) -> Optional[Point]:
        """With that ratio of the edge radius to the other, as far as their ranges allow, and at most that mass."""
        below = min(self.low.radius, self.low.edge_radius / ratio) / ALIKE
        above = max(self.high.radius, self.high.edge_radius / ratio) * ALIKE
        found = None
        while above / below > 1.005:
            middle = math.sqrt(below * above)
            try:
                fits = self.mass_of(self.point_at(ratio, middle)) <= mass
            except Failure:
                fits = False
            if fits:
                below, found = middle, self.point_at(ratio, middle)
            else:
                above = middle
        return found

    def neighbours(self, results: dict[Point, Result]) -> list[Optional[Point]]:
        best = best_of(results, self.most_mass)
        ratio = best.edge_radius / best.radius if best else 1
        inside = best is not None and self.begun and results[best].mass < 0.9 * self.most_mass
        mass = results[best].mass if best and inside else self.most_mass
        factors = 1 / self.step, 1, self.step
        aims = [(ratio * factor, mass) for factor in factors]
        aims += [(ratio, min(mass * factor, self.most_mass)) for factor in factors[::2] if inside]
        return [self.largest(*aim) for aim in aims]

    def next_round(self, results: dict[Point, Result]) -> list[Point]:
        """Empty when there is nothing more to learn."""
        fresh: list[Point] = []
        while not fresh and self.step > LAST_STEP:
            for point in self.neighbours(results):
                if point and not is_among(point, [*fresh, *(old for old in results if not self.is_over(results[old]))]):
                    fresh.append(point)
            self.begun = True
            if not fresh:
                self.step **= 0.5
        return fresh

    def is_over(self, result: Result) -> bool:
        return self.most_mass < result.mass < math.inf
