// Gives two cores the same inputs, and compares all their outputs in every cycle.
//
// Usage: bench BASE_LIBRARY NEW_LIBRARY SEED CYCLES < SCRIPT
//
// The script, which stimulus.py writes, repeats until CYCLES have passed. Its commands are:
//
//   drive INPUT LOW HIGH     From now on INPUT changes at random, and stays low for LOW cycles and
//                            high for HIGH cycles on average. 0 means for ever. A bus takes a
//                            random value wherever a single bit would change.
//   wait CYCLES              Lets that many cycles pass.
//   until OUTPUT CYCLES      Waits until OUTPUT is high, but for no more than CYCLES.
//   write ADDRESS DATA MASK  Makes one AXI4-Lite write with these byte strobes.
//   read ADDRESS             Adds ADDRESS to those that are read, at random, all the time.
//
// If the cores agree, the status is 0 and the bench prints, for each output, its name and how often
// it changed. Otherwise the status is 1 and it prints the outputs that differed first.

#include <dlfcn.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <map>
#include <random>
#include <sstream>

#include "core.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "ports are read lowest byte first");

namespace {

std::mt19937_64 generator;

bool one_in(uint64_t count) { return generator() % count == 0; }

[[noreturn]] void fail(int status, const std::string &message) {
    std::cout << message << std::endl;
    std::exit(status);
}

Core *load(const char *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) fail(2, dlerror());
    return reinterpret_cast<decltype(&open_core)>(dlsym(library, "open_core"))();
}

std::string hex(const Port &port) {
    std::string text = "0x";
    for (unsigned byte = port.size(); byte-- > 0;) {
        char digits[3];
        std::snprintf(digits, sizeof digits, "%02x", port.bytes[byte]);
        text += digits;
    }
    return text;
}

// The same port of both cores.
struct Wire {
    Port base, changed;
    // For an input: the mean cycles for which it stays low and high, and when it next changes.
    uint64_t stays[2] = {0, 0};
    uint64_t changes_at = UINT64_MAX;
    // For an output: how often it has changed.
    uint64_t changes = 0;

    bool is_high() const { return base.bytes[0] & 1; }

    // Sets the low 64 bits, and any others at random.
    void set(uint64_t value) {
        for (unsigned byte = 0; byte < base.size(); byte++) {
            if (byte > 0 && byte % 8 == 0) value = generator();
            unsigned bits = std::min(8u, base.bits - 8 * byte);
            base.bytes[byte] = changed.bytes[byte] = (value >> byte % 8 * 8) & ((1u << bits) - 1);
        }
    }
};

// One byte of an output. A flat list of these is the quickest to compare.
struct OutputByte {
    const uint8_t *base, *changed;
    uint8_t before;
    Wire *wire;
};

class Bench {
  public:
    Bench(Core *base, Core *changed, uint64_t cycles) : cores{base, changed}, last_cycle(cycles) {
        if (describe(base) != describe(changed))
            fail(1, "the ports differ\n  base:" + describe(base) + "\n  new: " + describe(changed));
        for (size_t index = 0; index < base->ports.size(); index++) {
            const Port &port = base->ports[index];
            Wire &wire = wires[port.name] = Wire{port, changed->ports[index]};
            for (unsigned byte = 0; !port.is_input && byte < port.size(); byte++)
                outputs.push_back({port.bytes + byte, wire.changed.bytes + byte, 0, &wire});
        }
        clock = &wire("clk");
        reset = &wire("rst");
    }

    void execute(const std::string &line) {
        std::istringstream words(line);
        std::string command, name;
        uint64_t first, second, third;
        words >> command;
        if (command == "drive" && words >> name >> first >> second) {
            drive(wire(name), first, second);
        } else if (command == "wait" && words >> first) {
            while (first--) step();
        } else if (command == "until" && words >> name >> first) {
            for (const Wire &output = wire(name); first-- && !output.is_high();) step();
        } else if (command == "write" && words >> first >> second >> third) {
            write(first, second, third);
        } else if (command == "read" && words >> first) {
            read_addresses.push_back(first);
            reads = {&wire("s_axi_arvalid"), &wire("s_axi_arready"), &wire("s_axi_araddr")};
        } else {
            fail(2, "the script has a line that is not a command: " + line);
        }
    }

  private:
    // An AXI channel from the bench to the core.
    struct Channel {
        Wire *valid, *ready, *payload;
        bool transfers() const { return valid->is_high() && ready->is_high(); }
    };

    Core *cores[2];
    std::map<std::string, Wire> wires;
    std::vector<OutputByte> outputs;
    std::vector<Wire *> driven;
    Wire *clock, *reset;
    Channel reads{};
    std::vector<uint64_t> read_addresses;
    uint64_t cycle = 0, last_cycle;

    static std::string describe(const Core *core) {
        std::string text;
        for (const Port &port : core->ports)
            text += (port.is_input ? " in " : " out ") + port.name + ":" + std::to_string(port.bits);
        return text;
    }

    Wire &wire(const std::string &name) {
        auto found = wires.find(name);
        if (found == wires.end()) fail(2, "the core has no port called " + name);
        return found->second;
    }

    void drive(Wire &input, uint64_t low, uint64_t high) {
        if (std::find(driven.begin(), driven.end(), &input) == driven.end()) driven.push_back(&input);
        input.stays[0] = low;
        input.stays[1] = high;
        schedule(input);
    }

    void schedule(Wire &input) {
        uint64_t mean = input.stays[input.is_high()];
        input.changes_at = mean ? cycle + 1 + generator() % (2 * mean - 1) : UINT64_MAX;
    }

    // The address and the data come in either order, or together. The script drives BREADY.
    void write(uint64_t address, uint64_t data, uint64_t strobes) {
        Channel channels[2] = {
            {&wire("s_axi_awvalid"), &wire("s_axi_awready"), &wire("s_axi_awaddr")},
            {&wire("s_axi_wvalid"), &wire("s_axi_wready"), &wire("s_axi_wdata")},
        };
        channels[0].payload->set(address);
        channels[1].payload->set(data);
        wire("s_axi_wstrb").set(strobes);
        bool sent[2] = {false, false};
        while (!sent[0] || !sent[1]) {
            for (int index : {0, 1})
                if (!sent[index] && one_in(2)) channels[index].valid->set(1);
            settle();
            for (int index : {0, 1}) sent[index] |= channels[index].transfers();
            rise();
            for (int index : {0, 1})
                if (sent[index]) channels[index].valid->set(0);
        }
    }

    void step() {
        settle();
        rise();
    }

    // The first half of a cycle: the inputs have changed, and the outputs are compared.
    void settle() {
        clock->set(0);
        for (Core *core : cores) core->evaluate();
        for (OutputByte &output : outputs) {
            if (*output.base != *output.changed) report_difference();
            if (*output.base != output.before) {
                output.before = *output.base;
                output.wire->changes += cycle > 0;
            }
        }
    }

    // The second half: the clock rises, and the inputs take their values for the next cycle.
    void rise() {
        bool read_taken = reads.valid && (reads.transfers() || reset->is_high());
        clock->set(1);
        for (Core *core : cores) core->evaluate();
        if (++cycle == last_cycle) report_changes();
        for (Wire *input : driven) {
            if (input->changes_at > cycle) continue;
            input->set(input->base.bits == 1 ? !input->is_high() : generator());
            schedule(*input);
        }
        if (read_taken) {
            reads.valid->set(0);
        } else if (reads.valid && !reads.valid->is_high() && one_in(8)) {
            reads.payload->set(read_addresses[generator() % read_addresses.size()]);
            reads.valid->set(1);
        }
    }

    [[noreturn]] void report_difference() const {
        std::string text = "in cycle " + std::to_string(cycle) + ":";
        for (const auto &[name, wire] : wires)
            if (hex(wire.base) != hex(wire.changed))
                text += "\n  " + name + " is " + hex(wire.changed) + ", and " + hex(wire.base) +
                        " in the base";
        fail(1, text);
    }

    [[noreturn]] void report_changes() const {
        for (const auto &[name, wire] : wires)
            if (!wire.base.is_input) std::cout << name << " " << wire.changes << "\n";
        std::exit(0);
    }
};

}  // namespace

int main(int count, char **arguments) {
    if (count != 5) fail(2, "usage: bench BASE_LIBRARY NEW_LIBRARY SEED CYCLES < SCRIPT");
    generator.seed(std::stoull(arguments[3]));
    Bench bench(load(arguments[1]), load(arguments[2]), std::stoull(arguments[4]));
    std::vector<std::string> script;
    for (std::string line; std::getline(std::cin, line);) script.push_back(line);
    if (script.empty()) fail(2, "the script is empty");
    for (;;)
        for (const std::string &line : script) bench.execute(line);
}
