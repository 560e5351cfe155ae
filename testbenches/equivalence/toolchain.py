"""Builds the bench and the cores, and keeps each build under the hash of its sources."""

import hashlib
import re
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
CACHE = HERE.parent.parent / "build" / "equivalence"

# A port as Verilator's header declares it, such as `VL_INW(&adc_data,127,0,4)`.
PORT = re.compile(r"VL_(IN|OUT)\w*\(&(\w+),(\d+),0")


class ToolError(Exception):
    """A program that the comparison needs has failed."""


@dataclass(frozen=True)
class Library:
    """A core that the bench can load."""

    path: Path
    inputs: dict[str, int]
    """The width of each input."""


def run(*command: str | Path, folder: Path | None = None) -> str:
    """Runs a command that must succeed, and returns what it prints."""
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise ToolError(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    return result.stdout


@cache
def verilator_headers() -> Path:
    return Path(run("verilator", "--getenv", "VERILATOR_ROOT").strip()) / "include"


def compiler() -> list[str]:
    headers = verilator_headers()
    return ["g++", "-std=c++17", f"-I{HERE}", f"-I{headers}", f"-I{headers / 'vltstd'}"]


def cached(*sources: str) -> Path:
    """Where to keep what is built from these texts."""
    shared = [run("verilator", "--version"), (HERE / "core.h").read_text()]
    CACHE.mkdir(parents=True, exist_ok=True)
    return CACHE / hashlib.sha256("\0".join([*shared, *sources]).encode()).hexdigest()[:24]


def bench() -> Path:
    """The bench. It holds Verilator's runtime, so that no core has to compile that again."""
    program = cached((HERE / "bench.cpp").read_text())
    if not program.exists():
        runtime = [verilator_headers() / f"verilated{part}.cpp" for part in ("", "_threads")]
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            built = Path(folder) / "bench"
            flags = ["-O2", "-rdynamic", "-pthread", "-ldl"]
            run(*compiler(), HERE / "bench.cpp", *runtime, *flags, "-o", built)
            built.replace(program)
    return program


def library(verilog: str, top: str, role: str) -> Library:
    """The core `top`. Each `role` has its own file, since a process loads a file only once."""
    code = re.sub(r"(?m)^\s*//.*\n", "", verilog)
    path = cached(code, role, (HERE / "core.cpp").read_text()).with_suffix(".so")
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            compile_core(verilog, top, Path(folder), path)
    ports = PORT.findall(path.with_suffix(".h").read_text())
    return Library(path, {port_name(name): int(msb) + 1 for way, name, msb in ports if way == "IN"})


def port_name(member: str) -> str:
    """Verilator adds a prefix to the names that C++ reserves."""
    return member.removeprefix("__SYM__")


def compile_core(verilog: str, top: str, folder: Path, path: Path) -> None:
    (folder / "core.v").write_text(verilog)
    flags = ["--cc", "-O3", "--x-assign", "0", "--x-initial", "0", "-Wno-lint", "--Mdir", "."]
    run("verilator", *flags, "--prefix", "Vcore", "--top-module", top, "core.v", folder=folder)
    sources = [f'#include "{source.name}"\n' for source in sorted(folder.glob("*.cpp"))]
    (folder / "sources.inc").write_text("".join(sources))
    ports = sorted(
        f'PORT("{port_name(member)}", {str(way == "IN").lower()}, {int(msb) + 1}, {member})\n'
        for way, member, msb in PORT.findall((folder / "Vcore.h").read_text())
    )
    (folder / "ports.inc").write_text("".join(ports))
    flags = ["-O1", "-I.", "-shared", "-fPIC", "-fvisibility=hidden"]
    run(*compiler(), *flags, HERE / "core.cpp", "-o", "core.so", folder=folder)
    (folder / "Vcore.h").replace(path.with_suffix(".h"))
    (folder / "core.so").replace(path)
