// Lets Rust drive a Verilated design. The loop over cycles is here, so that it costs no calls.
#include <algorithm>
#include <cstdint>

#include "Vwrapper.h"
#include "verilated.h"

using Word = unsigned __int128;

namespace {

template <typename T> Word load(const T& port) { return port; }
template <typename T> void store(T& port, Word value) { port = static_cast<T>(value); }

template <std::size_t N> Word load(const VlWide<N>& port) {
    Word value = 0;
    for (std::size_t word = 0; word < N; ++word) value |= Word{port[word]} << (32 * word);
    return value;
}

template <std::size_t N> void store(VlWide<N>& port, Word value) {
    for (std::size_t word = 0; word < N; ++word) port[word] = value >> (32 * word);
}

struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Harness {
    Context context;
    Vwrapper core{&context};
};

}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

EXPORT Harness* harness_new() {
    auto* harness = new Harness;
    harness->core.eval();
    return harness;
}

EXPORT void harness_free(Harness* harness) {
    harness->core.final();
    delete harness;
}

EXPORT void harness_set(Harness* harness, uint64_t port, uint64_t low, uint64_t high) {
    const Word value = Word{high} << 64 | low;
    switch (port) {
{%- for (index, port) in ports.iter().enumerate() if port.direction == Direction::Input %}
    case {{ index }}: return store(harness->core.p{{ index }}, value & ~Word{0} >> {{ 128 - port.width }});
{%- endfor %}
    }
}

struct Pair {
    uint64_t first, second;
};

EXPORT Pair harness_get(const Harness* harness, uint64_t port) {
    Word value = 0;
    switch (port) {
{%- for (index, port) in ports.iter().enumerate() if port.direction == Direction::Output %}
    case {{ index }}: value = load(harness->core.p{{ index }}); break;
{%- endfor %}
    }
    return {static_cast<uint64_t>(value), static_cast<uint64_t>(value >> 64)};
}

// Returns the edges that passed, and stores a bit for each port that is watched and has changed.
EXPORT uint64_t harness_run(Harness* harness, uint64_t limit, uint64_t* changed_ports) {
    Vwrapper& core = harness->core;
{%- for index in watched %}
    const auto was_{{ index }} = load(core.p{{ index }});
{%- endfor %}
    constexpr int WORDS = {{ ports.len() / self::PORTS_PER_WORD + 1 }};
    uint64_t edges = 0, any = 0, changed[WORDS] = {};
    for (; edges < limit && any == 0; ++edges) {
        core.clk = 0;
        core.eval();
        core.clk = 1;
        core.eval();
{%- for index in watched %}
        changed[{{ index }} / 64] |= uint64_t{load(core.p{{ index }}) != was_{{ index }} } << {{ index }} % 64;
{%- endfor %}
        for (const uint64_t word : changed) any |= word;
    }
    std::copy_n(changed, WORDS, changed_ports);
    return edges;
}
