"""Asks a pixseq binary about its sensors, and finds random configurations with short frames."""

import json
import re
import subprocess
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any

from toolchain import run

Json = dict[str, Any]

# A change to a configuration may lengthen a frame or the power-up only up to this many ticks.
SHORT = 20_000


def log_uniform(random: Random, most: float) -> int:
    """A number from 1 to `most`, with each order of magnitude equally likely."""
    return int((most + 1) ** random.random())


@dataclass(frozen=True)
class Configuration:
    """A sensor's name or a file, and the keys that `--set` changes."""

    source: str
    keys: dict[str, str] = field(default_factory=dict)

    def set(self, key: str, value: str) -> "Configuration":
        return replace(self, keys={**self.keys, key: value})

    def arguments(self) -> list[str]:
        return [self.source, *(f"--set={key}={value}" for key, value in self.keys.items())]


@dataclass(frozen=True)
class Plan:
    """What `pixseq check` makes of a configuration. Times are in ticks."""

    configuration: Configuration
    sensor: str
    clock_hz: float
    frame: int
    power_up: int
    has_regions: bool
    settings: dict[str, int]


@dataclass(frozen=True)
class Core:
    """What `pixseq generate` writes."""

    top: str
    verilog: str
    registers: list[Json]
    table: Json | None


@dataclass(frozen=True)
class Pixseq:
    """One of the two binaries."""

    path: Path

    def ask(self, *arguments: str) -> Json:
        answer: Json = json.loads(run(self.path, *arguments, "--json"))
        return answer

    def check(self, configuration: Configuration) -> Plan | None:
        """The plan, or None if pixseq refuses the configuration."""
        command = [str(self.path), "check", "--json", *configuration.arguments()]
        result = subprocess.run(command, capture_output=True, check=False)
        if result.returncode != 0:
            return None
        plan = json.loads(result.stdout)
        return Plan(
            configuration,
            sensor=plan["sensor"],
            clock_hz=plan["clock_hz"],
            frame=round(plan["whole_frame_s"] * plan["clock_hz"]),
            power_up=round(plan["power_up_s"] * plan["clock_hz"]),
            has_regions=plan["regions"] is not None,
            settings=plan["settings"],
        )

    def generate(self, configuration: Configuration) -> Core:
        with tempfile.TemporaryDirectory() as folder:
            top = self.ask("generate", *configuration.arguments(), "-o", folder)["top"]
            files = {path.name: path.read_text() for path in Path(folder).iterdir()}
        registers = json.loads(files.get(f"{top}_registers.json", "{}")).get("registers", [])
        table = json.loads(files.get(f"{top}_table.json", "null"))
        return Core(top, files[f"{top}.v"], registers, table)


@dataclass(frozen=True)
class Shortener:
    """Changes one key at a time at random, and keeps each change that pixseq accepts."""

    pixseq: Pixseq
    sensor: Json
    """The answer to `pixseq sensors NAME --json`."""
    random: Random
    folder: Path
    """Where to write lists of regions."""

    def shorten(self, plan: Plan, *, keep: set[str]) -> Plan:
        """A plan with short frames, in which the keys in `keep` are unchanged."""
        keep = keep | {"format", "sensor", "control"}
        keys = [
            key
            for key in self.sensor["keys"]
            if key["name"] not in keep and not key["about"].startswith("Simulation only")
        ]
        if plan.has_regions:
            plan = self.pixseq.check(plan.configuration.set("regions", self.regions())) or plan
        # The clock, the exposure and the frame period limit the other keys and are limited by them,
        # so they come both first and last.
        whole = [key for key in keys if key["name"] in ("clock", "exposure", "frame_period")]
        for key in [*keys, *whole]:
            plan = self.change(plan, key)
        return plan

    def change(self, plan: Plan, key: Json) -> Plan:
        for value in self.candidates(plan, key):
            changed = self.pixseq.check(plan.configuration.set(key["name"], value))
            if (
                changed
                and changed.frame <= max(plan.frame, SHORT)
                and changed.power_up <= max(plan.power_up, SHORT)
            ):
                return changed
        return plan

    def candidates(self, plan: Plan, key: Json) -> list[str]:
        """The values to try for `key`, in order. None leaves the key as it is."""
        name, takes, random = key["name"], key["takes"], self.random
        if name == "clock":
            return [f"{plan.clock_hz / random.choice([1, 2, 5]):.0f} Hz"]
        if takes == "frequency":
            return [f"{plan.clock_hz / ticks:.0f} Hz" for ticks in (random.randint(4, 10), 16)]
        if takes == "duration":
            return [f"{ticks} ticks" for ticks in self.durations(plan, key)]
        if limits := re.fullmatch(r"(\d+) to (\d+)", takes):
            least, most = map(int, limits.groups())
            if name in ("window.width", "window.height"):
                return [str(least * log_uniform(random, size)) for size in (24, 6, 1)]
            values = [least + log_uniform(random, most - least), random.randint(least, most)]
            return [str(random.choice(values))] if random.random() < 0.6 else []
        if re.fullmatch(r"\w+(, \w+)+", takes) and random.random() < 0.7:
            return [random.choice(takes.split(", "))]
        return []

    def durations(self, plan: Plan, key: Json) -> list[int]:
        if key["default"][0].isdigit():
            return [self.random.randint(1, 4), self.random.randint(5, 12), 50, 400]
        # pixseq works this duration out from the others unless it is given.
        if key["name"] not in plan.settings and self.random.random() < 0.7:
            return []
        if plan.frame > 10 * SHORT:
            return [SHORT // 4, SHORT, 10 * SHORT] if self.is_given(plan, key["name"]) else []
        return [log_uniform(self.random, 2 * plan.frame) for _ in range(2)]

    @staticmethod
    def is_given(plan: Plan, name: str) -> bool:
        source = Path(plan.configuration.source)
        return source.is_file() and f"\n{name} =" in source.read_text()

    def regions(self) -> str:
        """Writes a list of a few small rectangles, some of which share rows."""
        rows = [self.random.randrange(self.sensor["height"] - 8) for _ in range(2)]
        lines = ["name,x,y,width,height"]
        for index in range(self.random.randint(1, 6)):
            x = self.random.randrange(self.sensor["width"] - 12)
            y = self.random.choice(rows) + self.random.randrange(4)
            lines.append(
                f"r{index},{x},{y},{self.random.randint(1, 12)},{self.random.randint(1, 4)}"
            )
        path = self.folder / f"regions-{self.random.getrandbits(32):08x}.csv"
        path.write_text("\n".join(lines) + "\n")
        return str(path)
