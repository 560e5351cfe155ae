    // An object that moves at the planned pace once the core is ready. Each line ends with its number.
    localparam NUMBERED = 1;
    reg moving = 1'b0;
    reg [63:0] travel = 64'd0;
    always @(negedge clk) begin
        moving = LINE_TRIGGER && (moving || ready);
        travel = travel + (moving ? ENCODER_DIVIDER * LINES : 64'd0);
        if (travel >= PERIOD) begin
            travel = travel - PERIOD;
            {encoder_a, encoder_b} = ENCODER_REVERSE ? {encoder_b, !encoder_a} : {!encoder_b, encoder_a};
        end
    end

