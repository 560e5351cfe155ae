// Included before every file of a user's Verilated design, so that its system tasks neither write to
// pixseq's standard output nor end the process.
#include <cstdio>

#define VL_PRINTF(...) std::fprintf(stderr, __VA_ARGS__)
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
