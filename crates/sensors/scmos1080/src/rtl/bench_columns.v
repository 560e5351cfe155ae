    // With gains = "raw", a line has its high-gain codes and then its low-gain ones.
    localparam MERGED = 0, RAW = 1, HIGH_ONLY = 2, LOW_ONLY = 3;
    localparam LINE_PIXELS = COLUMNS_GAINS == RAW ? 2 * WIDTH : WIDTH;

    function automatic integer clipped(input integer value, input integer most);
        clipped = value < 0 ? 0 : value > most ? most : value;
    endfunction

    // The pixel at a place in a line of the stream.
    function automatic integer pixel_at(input [63:0] place, input [63:0] y, input is_reset);
        reg [21:0] codes;
        reg [31:0] trim;
        reg is_bright;
        integer high, low, zero, excess, scale, signal;
        begin
            codes = codes_of(X + place % WIDTH, y, is_reset);
            trim = COLUMNS_TRIMMED ? trims[X + place % WIDTH] : 0;
            is_bright = COLUMNS_GAINS == MERGED && codes[10:0] >= CROSSOVER;
            zero = $signed(trim[8:0]);
            excess = $signed(trim[19:9]);
            scale = $signed(trim[31:20]);
            signal = (is_bright ? CROSSOVER : codes[10:0]) - HIGH_OFFSET - zero;
            signal = (signal * (2048 + scale) + (signal < 0 ? -1024 : 1024)) / 2048;
            high = clipped(HIGH_OFFSET + signal, 2047);
            low = clipped(16 * codes[21:11] - excess, 16 * 2047);
            case (COLUMNS_GAINS)
                RAW: pixel_at = place < WIDTH ? codes[10:0] : codes[21:11];
                HIGH_ONLY: pixel_at = clipped(high + BLACK_LEVEL - HIGH_OFFSET, 65535);
                LOW_ONLY: pixel_at = clipped((low + 8) / 16 + BLACK_LEVEL - LOW_OFFSET, 65535);
                default: pixel_at = merged(high, low, is_bright);
            endcase
        end
    endfunction

