"""cocotbext-axi's clients against a generated core, in Icarus Verilog.

pixseq generate cis115 -o DIR --name core --set clock=2MHz ...
python test_axi.py DIR every_register [a_cis115_frame]
"""

import itertools
import json
import os
import random
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp, AxiStreamBus, AxiStreamSink


def stalls(seed, longest):
    """Runs of up to `longest` stalled ticks, with one that is not between them."""
    rng = random.Random(seed)
    while True:
        yield from itertools.repeat(True, rng.randint(0, longest))
        yield False


async def start(dut):
    """Resets the core, and gives a manager whose five channels all stall at random."""
    for name in ("power_good", "run", "abort", "trigger"):
        dut[name].value = 0
    dut.rst.value = 1
    Clock(dut.clk, 10, "ns").start()
    manager = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), dut.clk, dut.rst)
    writing, reading = manager.write_if, manager.read_if
    channels = (
        writing.aw_channel,
        writing.w_channel,
        writing.b_channel,
        reading.ar_channel,
        reading.r_channel,
    )
    for seed, channel in enumerate(channels):
        channel.set_pause_generator(stalls(seed, 9))
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0
    await ClockCycles(dut.clk, 4)
    return manager


def registers():
    """Each register of the generated JSON, with its size in bytes, its bits and its reset value."""
    path = Path(os.environ["CORE_FOLDER"], "core_registers.json")
    for register in json.loads(path.read_text())["registers"]:
        fields = register["fields"]
        mask = sum(((1 << field["bits"]) - 1) << field["lsb"] for field in fields)
        reset = sum(field["reset"] << field["lsb"] for field in fields)
        yield {**register, "size": 4 if mask < 1 << 32 else 8, "mask": mask, "reset": reset}


async def read(manager, register):
    answer = await manager.read(register["address"], register["size"])
    assert answer.resp == AxiResp.OKAY, register["name"]
    return int.from_bytes(answer.data, "little")


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def every_register(dut):
    dut.m_axis_tready.value = 1
    manager, rng, known = await start(dut), random.Random(0), list(registers())
    for register in known:
        assert await read(manager, register) == register["reset"], register["name"]

    async def exercise(register):
        size, held = register["size"], register["reset"]
        for offset, length in ((0, size), (rng.randrange(size), 1), (0, size)):
            data = rng.randbytes(length)
            answer = await manager.write(register["address"] + offset, data)
            assert answer.resp == AxiResp.OKAY, register["name"]
            if register["access"] in ("live", "shadowed"):
                merged = bytearray(held.to_bytes(size, "little"))
                merged[offset : offset + length] = data
                held = int.from_bytes(merged, "little") & register["mask"]
            assert await read(manager, register) == held, register["name"]
        return held

    # All at once, so that reads and writes contend. Commands change the status, so they come last.
    plain = [register for register in known if register["access"] != "pulse"]
    tasks = [cocotb.start_soon(exercise(register)) for register in plain]
    values = [await task for task in tasks]
    assert [await read(manager, register) for register in plain] == values
    for register in known:
        if register["access"] == "pulse":
            await exercise(register)

    assert (await manager.read(0xFFC, 4)).resp == AxiResp.SLVERR
    assert (await manager.write(0xFFC, bytes(4))).resp == AxiResp.SLVERR


def from_gray(code):
    return code ^ from_gray(code >> 1) if code else 0


def pixel(x, y):
    return (31 * x + 977 * y) % 65536


async def convert(dut):
    """A CIS115 and its ADC: four blocks of 376 columns, whose Gray-coded addresses start at 1."""
    while True:
        await RisingEdge(dut.adc_convert)
        y, column = from_gray(int(dut.r_addr.value)), from_gray(int(dut.c_addr.value)) - 1
        dut.adc_data.value = sum(pixel(376 * block + column, y) << 16 * block for block in range(4))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_cis115_frame(dut):
    """Needs a pixel of eight ticks or more that is sampled before its end."""
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
    sink.set_pause_generator(stalls(9, 5))
    dut.adc_data.value = 0
    manager, named = await start(dut), {register["name"]: register for register in registers()}
    cocotb.start_soon(convert(dut))
    window = {"first_column": 370, "last_column": 381, "first_row": 40, "last_row": 43}
    for name, value in {**window, "exposure": 1000, "frame_period": 0, "command": 1}.items():
        await manager.write_dword(named[name]["address"], value)
    dut.power_good.value = dut.run.value = 1

    for y in range(40, 44):
        line = await sink.recv()
        pixels = [int.from_bytes(line.tdata[at : at + 2], "little") for at in range(0, 24, 2)]
        assert (pixels, len(line.tdata)) == ([pixel(x, y) for x in range(370, 382)], 24)
        assert line.tuser == ([1, 1] + [0] * 22 if y == 40 else 0)
    assert dut.overflow.value == 0


def main(folder, *tests):
    folder, runner = Path(folder).resolve(), get_runner("icarus")
    runner.build(sources=[folder / "core.v"], hdl_toplevel="core", build_dir=folder / "cocotb")
    results = runner.test(
        test_module=Path(__file__).stem,
        hdl_toplevel="core",
        testcase=list(tests),
        extra_env={"CORE_FOLDER": str(folder), "COCOTB_LOG_LEVEL": "WARNING"},
    )
    ran, failed = get_results(results)
    return 0 if (ran, failed) == (len(tests), 0) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
