# Copies a core with the rules included at the end of its top module, where they see its wires.

/^module / { name = $2 }

# The top module comes first, so the copy is held back until the facts below are known.
/^endmodule/ && !top_ends { top_ends = kept }

name ~ /_sensor_registers$/ && $1 == "reg" && match($0, /active_[a-z0-9_]+/) {
    settings = settings separator "settings_" substr($0, RSTART + 7, RLENGTH - 7)
    separator = ", "
    bits += $2 ~ /^\[/ ? substr($2, 2) + 1 : 1
}

name ~ /_common_registers$/ && $1 == "localparam" && $3 == "CLOCK_HZ" { facts = facts $0 "\n" }

# The header lists the configuration. A key such as a.b with a small whole number becomes KEY_A_B.
!name && /^\/\/ +[a-z_.]+ = [0-9][0-9]?[0-9]?[0-9]?$/ {
    key = toupper($2)
    gsub(/\./, "_", key)
    facts = facts "localparam KEY_" key " = " $4 ";\n"
}

# Each kind of timer that a minimum can rest on is proved once more on its own, as a specimen.
$1 ~ /_timer$/ && match($0, /#\(\.WIDTH\(([0-9]|1[0-9]|2[0-6])\)(, \.LEAST\(2\))?\)/) {
    kind = substr($0, RSTART, RLENGTH)
    if (!specimens[kind]++) kinds[++kinds_found] = kind
    timer_name = $1
}

name == timer_name && !timer_ends {
    text = $0
    if (/^module /) sub(name, "timer_specimen", text)
    if (timer_ends = /^endmodule/) text = "`include \"timer.vh\"\n" text
    specimen = specimen text "\n"
}

# The proofs hold for any contents of a memory, and Yosys takes minutes to read a large one's.
name ~ /_deep_memory/ && /^ *words\[[0-9]+\] = / { $0 = "" }

{ line[++kept] = $0 }

END {
    for (at = 1; at <= kept; at++) {
        print line[at]
        if (at != top_ends) continue
        printf "%slocalparam SETTING_BITS = %d;\n", facts, bits
        print "wire [SETTING_BITS-1:0] settings = {" settings "};"
        print "`include \"prelude.vh\"\n`include \"sensor.vh\"\n`include \"common.vh\""
        for (kind = 1; kind <= kinds_found; kind++) {
            bits = kinds[kind]
            sub(/^[^0-9]*/, "", bits)
            printf "timer_specimen %s u_specimen_%d (", kinds[kind], kind
            printf "clk, rst, any_start, any_ticks[%d:0], 1'b0, );\n", bits - 1
        }
    }
    printf "%s", specimen
}
