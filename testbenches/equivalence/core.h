// How the bench sees a core that Verilator has built into a shared library.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

struct Port {
    std::string name;
    bool is_input;
    unsigned bits;
    // The value inside the model, lowest byte first.
    uint8_t *bytes;

    unsigned size() const { return (bits + 7) / 8; }
};

struct Core {
    // Sorted by name.
    std::vector<Port> ports;
    void (*evaluate)();
};

// The one function that a core's library exports.
extern "C" Core *open_core();
