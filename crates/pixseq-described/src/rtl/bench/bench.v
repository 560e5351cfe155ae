    // The description's steps are played here a second time, in step with the pins. want__* is what
    // each pin must be, and *__at is the tick at which something last happened.
    localparam [63:0] NEVER__ = ~64'd0;
    localparam FRAMES__FOLLOW = !EDGE_TRIGGER && FRAME_PERIOD == 0;
    reg [8*40-1:0] step__name = "none";
    reg is__busy = 1'b0, is__exposed = 1'b0, want__exposing = 1'b0;
    reg [63:0] rest__at = 64'd0, trains_stop__at = 64'd0, may_start__at = NEVER__, released__at = 64'd0;
    reg [63:0] frame_start__at = NEVER__, opened__at = NEVER__, closed__at = NEVER__;
    integer trains__running = 0;
DECLARATIONS
    // In each tick the clocks and trains move first, so that a step can end with one of their edges.
    event clocks__tick, sequence__tick, clocks__start, trains__start;
    always @(posedge clk) begin
        #1 -> clocks__tick;
        #1 -> sequence__tick;
    end

    task step__lasts(input [63:0] ticks);
        repeat (ticks) @(sequence__tick);
    endtask

    // Whether a train's wait, which `began` at that tick, is cut short by the core's rest.
    function is__cut(input [63:0] began);
        is__cut = !is__busy && now >= rest__at + CUT_DELAY && now >= began + CUT_DELAY;
    endfunction

    // The stand-in for the sensor shows a cell only during a step that is marked as its video.
    reg [63:0] row__now = 64'd0, rows__begun = 64'd0, cell__next = 64'd0;
    reg [16*LANES-1:0] cell__shown, video;
    wire [16*LANES-1:0] raw_video = video;
    always @(posedge clk) video <= cell__shown;

    task begin__line;
        begin
            if (rows__begun == 0) frame_start__at = now;
            // The steps give each frame its length, which may vary with a clock's phase.
            TOP_MODULE.frame_started = 0;
            {row__now, cell__next} = {rows__begun, 64'd0};
            rows__begun = rows__begun + 1;
        end
    endtask

    task show__cell;
        integer lane;
        begin
            for (lane = 0; lane < LANES; lane = lane + 1)
                cell__shown[16*lane +: 16] = pattern(cell__next * LANES + lane, row__now);
            cell__next = cell__next + 1;
        end
    endtask

    task check_beat;
        integer lane;
        begin
            check("tlast", m_axis_tlast, FIRST_CELL + beat == LAST_CELL);
            check("tkeep", &m_axis_tkeep, 1);
            for (lane = 0; lane < LANES; lane = lane + 1)
                check("a pixel", m_axis_tdata[16*lane +: 16], pattern((FIRST_CELL + beat) * LANES + lane, line));
        end
    endtask
STEPS
    task take__frame;
        begin
            play__frame;
            {rows__begun, is__exposed} = 0;
COUNTING        end
    endtask

CUESHOLDS
    reg [63:0] pass__at;
    initial begin
        @(posedge power_good);
        if (!IS_CUED) may_start__at = now;
        step__lasts(POWER_DELAY);
        -> clocks__start;
        rest__at = now;
        while (now < released__at) step__lasts(1);
START_UP        while (power_good) begin
            play__idle;
            while (now < may_start__at || now == rest__at || trains__running != 0 || now == trains_stop__atLOOKING_AHEAD) begin
                pass__at = now;
                play__idle;
                if (now == pass__at) step__lasts(1);
            end
            {is__busy, may_start__at} = {1'b1, IS_CUED ? NEVER__ : now + FRAME_PERIOD};
            -> trains__start;
            play__prime;
            take__frame;
            while (FRAMES__FOLLOW && power_good) take__frame;
            {is__busy, rest__at} = {1'b0, now};
        end
    end

    // The pins are compared in every tick, and each change counts as a check.
    wire [PIN_COUNT-1:0] pins__given = {GIVEN};
    reg [PIN_COUNT-1:0] pins__before;
    integer errors__before;
    always @(negedge clk) if (power_good) begin
        if (closed__at == now) {is__exposed, want__exposing} = 2'b10;
        if (opened__at == now) want__exposing = !is__exposed || FRAMES__FOLLOW;
        if (!is__busy) want__exposing = 1'b0;
        if (pins__given !== pins__before || pins__given !== {WANTED}) begin
            errors__before = errors;
CHECKS            if (errors != errors__before) $display("    in the step %0s", step__name);
        end
        pins__before = pins__given;
    end
