// Counts out an interval. done is high in the ticks-th cycle after the one with start, and stays
// high until the next start. Fewer than LEAST ticks, which is 1 or 2, last as long as LEAST. Each
// cycle of pause adds one.
module NAME #(
    parameter WIDTH = 16,
    parameter LEAST = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             start,
    input  wire [WIDTH-1:0] ticks,
    input  wire             pause,
    output wire             done
);
    // A long count is kept in parts, so that no carry has far to go.
    localparam LOW = WIDTH > 18 ? 12 : WIDTH;
    localparam PART = 14;
    localparam PARTS = (WIDTH - LOW + PART - 1) / PART;

    reg running = 1'b0;
    reg [LOW-1:0] low = {LOW{1'b0}};
    // For low and each part above it: it borrows from the next, and it lets the interval end.
    wire [PARTS:0] wraps, ending;

    // At rest the count follows ticks. So where start comes only with done, it reaches one flip-flop.
    wire load = start || !running;

    always @(posedge clk) begin
        if (rst) running <= 1'b0;
        else if (start) running <= LEAST > 1 || (|ticks[WIDTH-1:1]);
        else if (&ending && !pause) running <= 1'b0;

        // Adding all ones takes one off. Written so, one LUT can both load and count a bit.
        // The masks keep constant ticks from becoming resets, which would break the carry chain up.
        if (load || !pause)
            low <= (ticks[LOW-1:0] & {LOW{load}}) | ((low + {LOW{running}}) & {LOW{!load}});
    end

    assign wraps[0] = !pause && !(|low);
    assign ending[0] = !(|(low >> 2)) && !(&low[1:0]);
    assign done = !running;

    // Each part lags the one below it, and has caught up long before low can end.
    genvar part;
    generate
        for (part = 0; part < PARTS; part = part + 1) begin : upper
            localparam LSB = LOW + part * PART;
            localparam BITS = WIDTH - LSB > PART ? PART : WIDTH - LSB;

            reg [BITS-1:0] count = {BITS{1'b0}};
            reg borrow = 1'b0;
            reg is_zero = 1'b1;

            always @(posedge clk) begin
                count <= load ? ticks[LSB +: BITS] : count + {BITS{borrow}};
                borrow <= !load && wraps[part];
                is_zero <= load ? !(|ticks[LSB +: BITS]) : !(|count);
            end

            assign wraps[part + 1] = borrow && !(|count);
            assign ending[part + 1] = is_zero;
        end
    endgenerate

    wire unused = wraps[PARTS];
endmodule
