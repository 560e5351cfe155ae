"""A cocotb bench that puts an example design in front of its sensor's model, under Icarus Verilog.

    pixseq model examples/tcd1304/camera.toml -o build
    PYTHONPATH=build python examples/bench.py tcd1304 [ARGUMENT...]

The arguments go to `pixseq model`, such as `--image line.svg`. The design is built in `sim_build`.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, First, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from pixseq_model import SensorModel

STREAM = "m_axis_tvalid m_axis_tdata m_axis_tuser m_axis_tlast"

# Every edge of a pin passes through Python, so each design takes a small window. It is set in the
# design's parameters, and in the configuration.
EXAMPLES: dict[str, dict[str, Any]] = {
    "tcd1304": {
        "outputs": f"phi_m sh icg adc_cs_n adc_sclk {STREAM}",
        "inputs": "clk adc_sdo",
        "parameters": {"FIRST_PIXEL": 1800, "PIXELS": 64},
        "keys": "window.x=1800 window.width=64",
    },
    "kli2113": {
        "outputs": f"phi1 phi2 phi2s phi_r tg1 tg2 adc_clamp adc_sample adc_convert {STREAM}",
        "inputs": "clk adc_data",
        "parameters": {"FIRST_PIXEL": 1000, "PIXELS": 64, "LINES": 2},
        "keys": "window.x=1000 window.width=64 window.height=2 realign=off",
    },
}


@cocotb.test()
async def takes_a_frame(dut: Any) -> None:
    example = EXAMPLES[os.environ["SENSOR"]]
    Clock(dut.clk, 50, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 4)

    model = SensorModel(*json.loads(os.environ["MODEL_ARGUMENTS"]))
    await model.start(
        outputs=[dut[name] for name in example["outputs"].split()],
        inputs=[dut[name] for name in example["inputs"].split()],
    )
    dut.rst.value = 0
    await First(cocotb.start_soon(model.wait_for_frames(1)).complete, Timer(20, "ms"))
    verdict = model.finish()
    assert verdict["passed"], "\n".join(verdict["failures"])


def main(sensor: str, *arguments: str) -> int:
    folder, top = Path(__file__).resolve().parent / sensor, f"{sensor}_reader"
    example = EXAMPLES[sensor]
    keys = [f"--set={key}" for key in example["keys"].split()]
    runner = get_runner("icarus")
    runner.build(
        sources=[folder / f"{top}.v"],
        hdl_toplevel=top,
        parameters=example["parameters"],
        always=True,
    )
    model_arguments = json.dumps([str(folder / "camera.toml"), *keys, *arguments])
    results = runner.test(
        test_module="bench",
        hdl_toplevel=top,
        test_dir=".",
        extra_env={"SENSOR": sensor, "MODEL_ARGUMENTS": model_arguments},
    )
    return get_results(results)[1]


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
