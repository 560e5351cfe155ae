// Times an interval. If start is high in cycle 0, done is high from cycle ticks until the next
// start.
module NAME #(
    // The bits in ticks.
    parameter WIDTH = 16,
    // The shortest interval, 1 or 2 cycles. A smaller value of ticks counts as this.
    parameter LEAST = 1
) (
    input  wire             clk,
    // Ends the interval.
    input  wire             rst,
    // Starts an interval, even if one is running.
    input  wire             start,
    // The length of the interval in clock cycles, read with start.
    input  wire [WIDTH-1:0] ticks,
    // Each cycle in which this is high lengthens the interval by one.
    input  wire             pause,
    // No interval is running.
    output wire             done
);
    // A wide count is split into a low part and PARTS upper parts, to keep the carry chains short.
    localparam LOW = WIDTH > 18 ? 12 : WIDTH;
    localparam PART = 14;
    localparam PARTS = (WIDTH - LOW + PART - 1) / PART;

    reg running = 1'b0;
    reg [LOW-1:0] low = {LOW{1'b0}};
    // One bit for low and one for each upper part. wraps: the part borrows from the next one.
    // ending: the part has counted down far enough for the interval to end.
    wire [PARTS:0] wraps, ending;

    // While idle, the count loads ticks in every cycle. If start comes only with done, synthesis can
    // then connect start to running alone, and not to every bit of the count.
    wire load = start || !running;

    always @(posedge clk) begin
        if (rst) running <= 1'b0;
        else if (start) running <= LEAST > 1 || (|ticks[WIDTH-1:1]);
        else if (&ending && !pause) running <= 1'b0;

        // Adding all ones subtracts 1, in a form that lets one LUT both load and count a bit. The
        // masks stand for a multiplexer, from which synthesis would make set and reset inputs when
        // ticks is constant. Those would split the carry chain.
        if (load || !pause)
            low <= (ticks[LOW-1:0] & {LOW{load}}) | ((low + {LOW{running}}) & {LOW{!load}});
    end

    assign wraps[0] = !pause && !(|low);
    // low < 3, without the carry chain of a comparison. A part-select would not fit a WIDTH of 2.
    assign ending[0] = !(|(low >> 2)) && !(&low[1:0]);
    assign done = !running;

    // Each upper part takes its borrow a cycle late. It has caught up long before low next runs out.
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
