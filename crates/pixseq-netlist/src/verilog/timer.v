// Counts out an interval. done is high in the ticks-th cycle after the one with start, and stays
// high until the next start; 0 ticks last as long as 1. Each cycle of pause adds one.
module NAME #(
    parameter WIDTH = 16
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             start,
    input  wire [WIDTH-1:0] ticks,
    input  wire             pause,
    output reg              done = 1'b1
);
    localparam [WIDTH-1:0] ZERO = 0, ONE = 1, TWO = 2;

    reg [WIDTH-1:0] count = ZERO;

    always @(posedge clk) begin
        if (rst) begin
            count <= ZERO;
            done <= 1'b1;
        end else if (start) begin
            count <= ticks;
            done <= ticks <= ONE;
        end else if (!done && !pause) begin
            count <= count - ONE;
            done <= count == TWO;
        end
    end
endmodule
