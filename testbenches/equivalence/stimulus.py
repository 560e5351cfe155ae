"""Writes the bench's script: a random but purposeful user of a core. bench.cpp has the commands."""

from dataclasses import dataclass
from random import Random

from configurations import SHORT, Json, Plan, log_uniform

# The inputs that every core has. Any other input outside the AXI ports comes from the sensor.
COMMON_INPUTS = {"clk", "rst", "power_good", "run", "abort", "trigger", "m_axis_tready"}

# No single wait is longer than this, so that a slow configuration still sees many events.
LONGEST_WAIT = 300_000


@dataclass(frozen=True)
class Preset:
    """Settings that a host could load, with their table of regions if they have one."""

    plan: Plan
    table: Json | None


class Script:
    """A series of power cycles, each with many events."""

    def __init__(
        self,
        random: Random,
        plan: Plan,
        inputs: dict[str, int],
        registers: list[Json],
        presets: list[Preset],
    ) -> None:
        self.random = random
        self.reset_plan = plan
        self.plan = plan
        self.sensor_inputs = {
            name: bits
            for name, bits in inputs.items()
            if name not in COMMON_INPUTS and not name.startswith("s_axi_")
        }
        self.registers = {register["name"]: register for register in registers}
        self.presets = presets
        self.lines: list[str] = []

    def write(self, power_cycles: int) -> str:
        if self.registers:
            self.start_bus()
        for index in range(power_cycles):
            self.power_cycle(load_preset=index % 8 != 3)
        return "\n".join(self.lines) + "\n"

    def power_cycle(self, *, load_preset: bool) -> None:
        self.hold("power_good", False)
        self.wait(log_uniform(self.random, 300))
        if self.chance(0.5):
            self.reset()
        self.calm()
        if self.registers and load_preset:
            self.load_preset()
        self.hold("power_good", True)
        if self.chance(0.15):
            # This power-up is disturbed, and then cut short.
            self.wait(log_uniform(self.random, min(self.plan.power_up, LONGEST_WAIT)))
            events = 3
        else:
            limit = min(2 * (self.plan.power_up + self.plan.frame), 5 * LONGEST_WAIT)
            self.emit("until", "frame_start", limit)
            events = self.random.randint(10, 40)
        for _ in range(events):
            self.event()
        if self.chance(0.3):
            self.reset()
            self.pause()

    def event(self) -> None:
        events = [self.calm, self.calm, self.vary_inputs, self.vary_inputs, self.pulse_abort]
        if self.registers:
            events += [self.load_preset] * 3 + [self.nudge_settings] * 2
            events += [self.scramble_settings, self.command, self.switch, self.write_anywhere]
        self.random.choice(events)()
        self.pause()

    # Time

    def pause(self) -> None:
        """Waits for a few cycles, or for some part of a few frames."""
        frame = min(self.plan.frame, LONGEST_WAIT // 3)
        if self.chance(0.3):
            self.emit("until", "frame_start", 2 * frame)
        if self.chance(0.5):
            self.wait(log_uniform(self.random, frame))
        else:
            self.wait(self.random.randint(1, 3 * frame))

    # Pins

    def calm(self) -> None:
        """Inputs with which frames are taken and delivered."""
        self.hold("run", True)
        self.hold("abort", False)
        self.hold("m_axis_tready", True)
        self.emit("drive", "trigger", self.plan.frame // 4 + 1, log_uniform(self.random, 20))
        self.vary_sensor_inputs()

    def vary_inputs(self) -> None:
        name = self.random.choice(["run", "abort", "trigger", "m_axis_tready"])
        if self.chance(0.2):
            self.hold(name, self.chance(0.5))
        else:
            self.emit("drive", name, *(log_uniform(self.random, 2 * self.plan.frame) for _ in "lh"))
        self.vary_sensor_inputs()

    def vary_sensor_inputs(self) -> None:
        for name, bits in self.sensor_inputs.items():
            most = self.random.choice([2, 100, self.plan.frame]) if bits == 1 else 2
            self.emit("drive", name, *(log_uniform(self.random, most) for _ in "lh"))

    def pulse_abort(self) -> None:
        self.pulse("abort")

    def reset(self) -> None:
        self.pulse("rst")
        self.plan = self.reset_plan

    # Registers

    def start_bus(self) -> None:
        for name in ("s_axi_bready", "s_axi_rready", "s_axi_awprot", "s_axi_arprot"):
            self.emit("drive", name, 2, 3)
        for register in self.registers.values():
            for word in range(words(register)):
                for _ in range(4 if register["access"] == "read" else 1):
                    self.emit("read", register["address"] + 4 * word)
        for _ in range(16):
            self.emit("read", log_uniform(self.random, 0xFFF))

    def load_preset(self) -> None:
        """Commits settings that pixseq has planned."""
        # Short frames are chosen more often, so that each preset gets a like share of the cycles.
        weights = [1 / max(preset.plan.frame, SHORT) for preset in self.presets]
        [preset] = self.random.choices(self.presets, weights)
        for register in self.having("live"):
            self.store(register, reset_value(register))
        if preset.table:
            self.load_table(preset.table)
        for name, value in preset.plan.settings.items():
            if name in self.registers:
                self.store(self.registers[name], value)
        if "edge_trigger" in self.registers and self.chance(0.2):
            self.store(self.registers["edge_trigger"], 1)
        self.give("commit")
        if self.plan.frame > LONGEST_WAIT or self.chance(0.3):
            self.give("abort")
        self.plan = preset.plan

    def load_table(self, table: Json) -> None:
        self.give("table_begin")
        for queue, key in (("table_row", "rows"), ("table_run", "runs")):
            for word in table[key]:
                spoiled = self.chance(0.002)
                self.store(self.registers[queue], self.random.getrandbits(32) if spoiled else word)
        if self.chance(0.9):
            self.give("table_done")

    def nudge_settings(self) -> None:
        """Commits a few values that are near those planned, or near zero."""
        for register in self.random.sample(self.having("shadowed"), self.random.randint(1, 4)):
            near = self.random.choice([0, self.plan.settings.get(register["name"], 0)])
            self.store(register, max(0, near + self.random.randint(-3, 3)))
        self.give("commit")

    def scramble_settings(self) -> None:
        """Commits arbitrary values, and later goes back to planned ones."""
        for register in self.random.sample(self.having("shadowed"), self.random.randint(1, 6)):
            self.store(register, self.random.getrandbits(log_uniform(self.random, 40)))
        self.give("commit")
        self.pause()
        self.load_preset()
        self.give("abort")

    def command(self) -> None:
        register = self.random.choice(self.having("pulse"))
        self.store(register, self.random.getrandbits(8) & self.random.getrandbits(8))

    def switch(self) -> None:
        """Changes a live register, such as the shutdown, and later restores it."""
        register = self.random.choice(self.having("live"))
        self.store(register, ~reset_value(register))
        self.pause()
        self.store(register, reset_value(register))

    def write_anywhere(self) -> None:
        """Writes with any strobes to any address, mapped or not."""
        for _ in range(self.random.randint(1, 8)):
            mapped = self.random.choice(list(self.registers.values()))["address"]
            address = self.random.choice([mapped, log_uniform(self.random, 0xFFF)])
            self.emit("write", address, self.random.getrandbits(32), self.random.getrandbits(4))
        self.pause()
        self.load_preset()

    def having(self, access: str) -> list[Json]:
        return [register for register in self.registers.values() if register["access"] == access]

    def give(self, command: str) -> None:
        for register in self.having("pulse"):
            for field in register["fields"]:
                if field["name"] == command:
                    self.store(register, 1 << field["lsb"])

    def store(self, register: Json, value: int) -> None:
        for word in range(words(register)):
            self.emit("write", register["address"] + 4 * word, value >> 32 * word & 0xFFFFFFFF, 0xF)

    # The bench's commands

    def hold(self, name: str, level: bool) -> None:
        self.emit("drive", name, int(level), int(not level))

    def pulse(self, name: str) -> None:
        self.hold(name, True)
        self.wait(self.random.randint(1, 3))
        self.hold(name, False)
        self.wait(1)

    def wait(self, cycles: int) -> None:
        self.emit("wait", cycles)

    def emit(self, *parts: str | int) -> None:
        self.lines.append(" ".join(map(str, parts)))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability


def words(register: Json) -> int:
    bits: int = max(field["lsb"] + field["bits"] for field in register["fields"])
    return (bits + 31) // 32


def reset_value(register: Json) -> int:
    return sum(field["reset"] << field["lsb"] for field in register["fields"])
