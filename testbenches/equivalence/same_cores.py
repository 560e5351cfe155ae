#!/usr/bin/env python3
"""Checks that two pixseq binaries generate cores whose outputs are the same in every cycle.

The status is 0 if they are, 1 if an output differs or never changes, and 2 if a tool fails.
"""

import argparse
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import toolchain
from configurations import Configuration, Core, Pixseq, Plan, Shortener
from stimulus import Preset, Script

ROOT = toolchain.HERE.parent.parent
PRESETS = 8
POWER_CYCLES = 100


class Difference(Exception):
    """The two cores do not behave alike."""


@dataclass(frozen=True)
class Case:
    """One core to compare."""

    name: str
    source: str
    """A sensor's name, or an example file."""
    short_control: str | None = None
    """If given, the core has this `control` and random short timing in place of the source's."""


def cases(base: Pixseq, sensor: str) -> Iterator[Case]:
    yield Case("defaults", sensor)
    yield Case("short-axi", sensor, "axi")
    for index in (1, 2, 3):
        yield Case(f"short-fixed-{index}", sensor, "fixed")
    for path in sorted(ROOT.glob("sim/*.toml")):
        if planned(base, Configuration(str(path))).sensor == sensor:
            yield Case(f"example-{path.stem}", str(path))
            yield Case(f"example-{path.stem}-short-fixed", str(path), "fixed")


def planned(pixseq: Pixseq, configuration: Configuration) -> Plan:
    plan = pixseq.check(configuration)
    if plan is None:
        raise toolchain.ToolError(f"{pixseq.path} refuses {shlex.join(configuration.arguments())}")
    return plan


def with_late_output(core: Core, port: str) -> str:
    """The core's Verilog, with the output `port` delayed by one cycle."""
    start = core.verilog.index(f"module {core.top} (")
    body = core.verilog.index("\n);\n", start) + len("\n);\n")
    end = core.verilog.index("endmodule", body)
    declared = re.search(rf"output +wire +(\[\d+:0\])? *{port}\b", core.verilog[start:body])
    if not declared:
        raise toolchain.ToolError(f"{core.top} has no output called {port}")
    width = declared[1] or ""
    delay = (
        f"wire {width} planted_early;\nreg {width} planted_late = 0;\n"
        f"always @(posedge clk) planted_late <= planted_early;\nassign {port} = planted_late;\n"
    )
    renamed = re.sub(rf"(?<![.\w]){port}\b", "planted_early", core.verilog[body:end])
    return core.verilog[:body] + delay + renamed + core.verilog[end:]


def compare(options: argparse.Namespace, sensor: str, case: Case) -> Counter[str]:
    """Runs one case, and returns how often each output changed."""
    base, new = Pixseq(options.base), Pixseq(options.new)
    random = Random(f"{options.seed} {sensor} {case.name}")
    shortener = Shortener(base, base.ask("sensors", sensor), random, toolchain.CACHE)
    plan = planned(base, Configuration(case.source))
    if case.short_control:
        plan = planned(base, plan.configuration.set("control", case.short_control))
        keep = set() if case.source == sensor else {"mode", "trigger", "schedule"}
        plan = shortener.shorten(plan, keep=keep)

    base_core, new_core = base.generate(plan.configuration), new.generate(plan.configuration)
    verilog = with_late_output(new_core, options.plant) if options.plant else new_core.verilog
    base_library = toolchain.library(base_core.verilog, base_core.top, "base")
    new_library = toolchain.library(verilog, new_core.top, "new")

    presets = []
    for _ in range(PRESETS if base_core.registers else 0):
        short = shortener.shorten(plan, keep={"clock"})
        table = base.generate(short.configuration).table if short.has_regions else None
        presets.append(Preset(short, table))
    script = Script(random, plan, base_library.inputs, base_core.registers, presets)
    seed = random.getrandbits(63)
    result = subprocess.run(
        [toolchain.bench(), base_library.path, new_library.path, str(seed), str(options.cycles)],
        input=script.write(POWER_CYCLES),
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode == 1:
        arguments = shlex.join(plan.configuration.arguments())
        raise Difference(f"{result.stdout}  the core is that of: pixseq generate {arguments}")
    if result.returncode != 0:
        raise toolchain.ToolError(f"the bench failed: {result.stdout}{result.stderr}")
    return Counter({name: int(count) for name, count in map(str.split, result.stdout.splitlines())})


def compare_sensor(options: argparse.Namespace, sensor: str) -> bool:
    """Runs the chosen cases of one sensor, and returns whether all is well."""
    same = True
    changes: Counter[str] = Counter()
    for case in cases(Pixseq(options.base), sensor):
        if not re.search(options.cases, case.name):
            continue
        try:
            counts = compare(options, sensor, case)
        except Difference as difference:
            print(f"{sensor} {case.name}: DIFFERENT {difference}", flush=True)
            same = False
            continue
        changes.update(counts)
        frames = counts["frame_start"] // 2
        print(
            f"{sensor} {case.name}: same for {options.cycles} cycles, {frames} frames", flush=True
        )
    if same and not changes:
        raise toolchain.ToolError(f"no case of {sensor} matches {options.cases}")
    idle = [name for name, count in changes.items() if count == 0]
    if same and idle:
        print(f"{sensor}: NOT SHOWN, since these outputs never changed: {', '.join(idle)}")
    return same and not idle


def binary(text: str) -> Path:
    """The file `text`, or else a release build of the commit `text`."""
    if Path(text).is_file():
        return Path(text).resolve()
    commit = toolchain.run(
        "git", "rev-parse", "--verify", f"{text}^{{commit}}", folder=ROOT
    ).strip()
    folder = toolchain.CACHE / commit
    path = folder / "target" / "release" / "pixseq"
    if not path.exists():
        print(f"building {commit}", flush=True)
        folder.mkdir(parents=True, exist_ok=True)
        toolchain.run("git", "archive", "--output", folder / "source.tar", commit, folder=ROOT)
        toolchain.run("tar", "-xf", "source.tar", folder=folder)
        flags = ["--release", "--locked", "--bin", "pixseq", "--target-dir", "target"]
        toolchain.run("cargo", "build", *flags, folder=folder)
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base", type=binary, help="the pixseq to trust: a binary or a commit")
    parser.add_argument("new", type=binary, help="the pixseq to check: a binary or a commit")
    parser.add_argument("sensors", nargs="*", help="by default, all that the base has")
    parser.add_argument("--cases", default="", help="a regular expression for the cases' names")
    parser.add_argument("--cycles", type=int, default=10_000_000, help="cycles for each case")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plant", metavar="OUTPUT", help="delay this output of the new core")
    options = parser.parse_intermixed_args()
    if options.cycles < 1:
        parser.error(f"--cycles is {options.cycles}, and must be at least 1")
    toolchain.CACHE.mkdir(parents=True, exist_ok=True)
    listed = Pixseq(options.base).ask("sensors")["sensors"]
    sensors = options.sensors or [sensor["name"] for sensor in listed]
    results = [compare_sensor(options, sensor) for sensor in sensors]
    return 0 if all(results) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (toolchain.ToolError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
