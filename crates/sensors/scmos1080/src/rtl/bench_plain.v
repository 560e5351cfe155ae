    localparam LINE_PIXELS = WIDTH;

    // The pixel at a place in a line of the stream.
    function automatic integer pixel_at(input [63:0] place, input [63:0] y, input is_reset);
        reg [21:0] codes;
        begin
            codes = codes_of(X + place, y, is_reset);
            pixel_at = merged(codes[10:0], 16 * codes[21:11], 1'b0);
        end
    endfunction

