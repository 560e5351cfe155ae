// Lets Rust drive a user's Verilated design, whose ports it reaches as bytes.
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#include "Vdesign.h"
#include "verilated.h"

[[noreturn]] static void end(const char* what, const char* file, int line) {
    const bool has_place = file != nullptr && *file != 0;
    throw std::runtime_error(what + (has_place ? " at " + (file + (":" + std::to_string(line))) : ""));
}

void vl_finish(const char* file, int line, const char*) { end("$finish", file, line); }
void vl_stop(const char* file, int line, const char*) { end("$stop or $fatal", file, line); }
void vl_fatal(const char* file, int line, const char*, const char* what) { end(what, file, line); }

namespace {

struct Bytes {
    void* start;
    std::size_t count;
};

struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Harness {
    Context context;
    Vdesign design{&context};
    const std::vector<Bytes> ports{
{%- for member in members %}
        {&design.{{ member }}, sizeof design.{{ member }} },
{%- endfor %}
    };
    std::vector<Bytes> watched;
    // What the watched ports held at the last stop, one after another.
    std::vector<char> held;
    std::string ending;

    bool has_changed() {
        bool any = false;
        char* old = held.data();
        for (const Bytes& port : watched) {
            const char* now = static_cast<const char*>(port.start);
            for (std::size_t byte = 0; byte < port.count; ++byte, ++old) {
                any |= *old != now[byte];
                *old = now[byte];
            }
        }
        return any;
    }
};

}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

EXPORT Harness* harness_new() { return new Harness; }

EXPORT void harness_free(Harness* harness) { delete harness; }

EXPORT void* harness_port(Harness* harness, uint64_t port, uint64_t* count) {
    *count = harness->ports[port].count;
    return harness->ports[port].start;
}

EXPORT void harness_watch(Harness* harness, uint64_t port) {
    harness->watched.push_back(harness->ports[port]);
    harness->held.resize(harness->held.size() + harness->ports[port].count);
}

// Why the design has ended the simulation. It is empty if the design has not.
EXPORT const char* harness_ending(const Harness* harness) { return harness->ending.c_str(); }

// Settles the design, and then turns `clock` over up to `limit` times. Returns how often it did.
EXPORT uint64_t harness_run(Harness* harness, uint64_t clock, uint64_t limit) {
    auto& level = *static_cast<uint8_t*>(harness->ports[clock].start);
    uint64_t edges = 0;
    try {
        harness->design.eval();
        while (edges < limit) {
            level ^= 1;
            ++edges;
            harness->design.eval();
            if (harness->has_changed()) break;
        }
    } catch (const std::exception& ending) {
        harness->ending = ending.what();
    }
    return edges;
}
