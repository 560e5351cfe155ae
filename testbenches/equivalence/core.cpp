// Makes a library of one core. toolchain.py writes the two .inc files from Verilator's output.

#include "core.h"

#include "sources.inc"

static Vcore *model;

extern "C" __attribute__((visibility("default"))) Core *open_core() {
    model = new Vcore(new VerilatedContext);
#define PORT(name, is_input, bits, member) \
    {name, is_input, bits, reinterpret_cast<uint8_t *>(&model->member)},
    return new Core{
        {
#include "ports.inc"
        },
        [] { model->eval(); },
    };
}
