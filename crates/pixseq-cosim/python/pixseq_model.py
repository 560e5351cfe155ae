r"""pixseq's model of a sensor and its ADC, for a cocotb bench. It needs cocotb 2.

    model = SensorModel("camera.toml", "--image", "frame.png")
    await model.start(outputs=[dut.sh, dut.icg, ...], inputs=[dut.clk, dut.adc_sdo])
    await model.wait_for_frames(2)
    verdict = model.finish()
    assert verdict["passed"], "\n".join(verdict["failures"])

This file is yours, to use without condition.
"""

import json
import os
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import cocotb
from cocotb.simtime import convert, get_sim_time
from cocotb.task import Task
from cocotb.triggers import Event, ReadOnly, RisingEdge, Timer

MARK = "@pixseq"


def _now() -> int:
    return round(get_sim_time("ps"))


class SensorModel:
    """Runs `pixseq model CONFIG ARGUMENT... --serve`, and joins it to a design's ports.

    The environment variable PIXSEQ names the command if it is not on the PATH.
    """

    def __init__(self, config: str | os.PathLike[str], *arguments: str) -> None:
        command = [os.environ.get("PIXSEQ", "pixseq"), "model", os.fspath(config), *arguments]
        self._process = subprocess.Popen(
            [*command, "--serve", "--json"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.frames = 0
        """The whole frames that have come."""
        self._ports: dict[str, Any] = {}
        self._roles: dict[str, list[str]] = defaultdict(list)
        self._tasks: list[Task[None]] = []
        self._moved: set[str] = set()
        self._pin_moved = Event()
        self._frame_came = Event()
        self._due = 0
        self._alarm: Task[None] | None = None

    async def start(self, outputs: Iterable[Any], inputs: Iterable[Any]) -> None:
        """Powers the sensor. Call it once the design has been reset.

        `outputs` are the design's pins and its pixel stream. `inputs` are those that the sensor
        and the ADC drive, and for a stream its clock and `tready`. Each is known by its name.
        """
        for direction, handles in (("output", outputs), ("input", inputs)):
            for handle in handles:
                self._ports[handle._name] = handle
                self._write(f"{direction} {handle._name} {len(handle)}")
        self._say("begin")
        self._moved.update(self._roles["watch"])
        self._pin_moved.set()
        watchers = [self._watch(name) for name in self._roles["watch"]]
        receivers = [self._receive()] if self._roles["valid"] else []
        self._tasks = [cocotb.start_soon(job) for job in (self._report(), *watchers, *receivers)]

    async def wait_for_frames(self, count: int) -> None:
        """Returns once `count` whole frames have come since the start."""
        while self.frames < count:
            self._frame_came.clear()
            await self._frame_came.wait()

    def finish(self) -> dict[str, Any]:
        """Ends the model, and gives what `pixseq model --json` reports."""
        for task in filter(None, (*self._tasks, self._alarm)):
            task.cancel()
        self._write(f"end {_now()}")
        verdict: dict[str, Any] = json.loads(self._process.communicate()[0])
        if "errors" in verdict:
            raise RuntimeError(f"pixseq: {verdict['errors'][0]['message']}")
        return verdict

    def _write(self, message: str) -> None:
        assert self._process.stdin
        self._process.stdin.write(f"{MARK} {message}\n")

    def _say(self, message: str, names: Iterable[str] = ()) -> None:
        """Sends `message` with the values of the ports `names`, and acts on the reply."""
        assert self._process.stdin and self._process.stdout
        self._write(" ".join([message, *(f"{name}={self._ports[name].value}" for name in names)]))
        self._process.stdin.flush()
        while line := self._process.stdout.readline():
            match line.split():
                case ["due", digits]:
                    self._set_alarm(int(digits, 16))
                    return
                case ["frames", digits]:
                    self.frames = int(digits, 16)
                    self._frame_came.set()
                case [name, digits] if name.startswith("="):
                    self._ports[name[1:]].value = int(digits, 16)
                case [role, name]:
                    self._roles[role].append(name)
                case _:
                    errors = json.loads(line + self._process.communicate()[0])["errors"]
                    raise RuntimeError(f"pixseq: {errors[0]['message']}")
        raise RuntimeError("pixseq has ended")

    def _set_alarm(self, due: int) -> None:
        if due and due != self._due:
            if self._alarm:
                self._alarm.cancel()
            self._due, self._alarm = due, cocotb.start_soon(self._wake(due))

    async def _wake(self, due: int) -> None:
        steps = convert(max(due - _now(), 0), "ps", to="step", round_mode="floor")
        await Timer(max(steps, 1), "step")
        self._due, self._alarm = 0, None
        self._say(f"wake {max(due, _now())}")

    async def _watch(self, name: str) -> None:
        while True:
            await self._ports[name].value_change
            self._moved.add(name)
            self._pin_moved.set()

    async def _report(self) -> None:
        while True:
            await self._pin_moved.wait()
            # By then, all pins that change together have done so.
            await ReadOnly()
            self._pin_moved.clear()
            self._say(f"at {_now()}", self._moved)
            self._moved.clear()

    async def _receive(self) -> None:
        clock, valid = (self._ports[self._roles[role][0]] for role in ("clock", "valid"))
        handshake = [valid, *(self._ports[name] for name in self._roles["ready"])]
        while True:
            if valid.value != 1:
                await RisingEdge(valid)
            await RisingEdge(clock)
            if all(signal.value == 1 for signal in handshake):
                self._say(f"beat {_now()}", self._roles["beat"])
