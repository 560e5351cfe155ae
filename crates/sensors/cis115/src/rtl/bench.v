    // The CIS115. Rows and columns are decoded from the pins.
    localparam [63:0] LANE_STRIDE = 376;
    localparam IMAGE = MODE == 0;
    localparam HELD = MODE == 2 || (MODE == 3 && TEST_ADDRESS != 6);
    localparam BUFFER_TEST = MODE == 3 && TEST_ADDRESS == 6;

    function automatic [10:0] from_gray(input [10:0] code);
        integer position;
        for (position = 0; position < 11; position = position + 1)
            from_gray[position] = ^(code >> position);
    endfunction

    function automatic [15:0] pixel(input [63:0] x, input [63:0] y);
        pixel = pattern(HELD ? x - x % LANE_STRIDE : x, MODE == 3 ? 2047 - TEST_ADDRESS : y);
    endfunction

    wire [10:0] row = from_gray(r_addr);
    wire [63:0] column = HELD ? 0 : from_gray({2'b00, c_addr}) - 1;

    // Sampled on the rising edge, so that a strobe sees the column from before that edge.
    reg [63:0] video;
    wire [63:0] outputs = {
        pattern(column + 1128, row), pattern(column + 752, row),
        pattern(column + 376, row), pattern(column, row)
    };
    always @(posedge clk) video <= outputs;

    task check_beat;
        integer lane;
        begin
            check("tlast", m_axis_tlast, beat + 1 == WIDTH || beat + 1 == LANE_STRIDE);
            for (lane = 0; lane < LANES; lane = lane + 1) begin
                check("tkeep", m_axis_tkeep[2*lane +: 2], beat + lane * LANE_STRIDE < WIDTH ? 3 : 0);
                if (m_axis_tkeep[2*lane])
                    check("a pixel", m_axis_tdata[16*lane +: 16], pixel(X + beat + lane * LANE_STRIDE, Y + line));
            end
        end
    endtask

    // A read is a fixed order of edges. Each is checked against the time of the one before.
    wire transfer = IMAGE ? tra : BUFFER_TEST ? vrefr_sel : pix_rst && sel;

    reg was_enable = 1'b0, was_rst = 1'b0, was_sel = 1'b0, was_shr = 1'b0, was_tra = 1'b0;
    reg was_shs = 1'b0, was_c_addr_en = 1'b0, was_transfer = 1'b0;
    reg [10:0] was_r_addr = 11'd0;
    reg [8:0] was_c_addr = 9'd0;
    reg waking = 1'b0, sampled_reset = 1'b0, first_column = 1'b0;
    reg [63:0] sel_rose = 64'd0, sel_fell = 64'd0;
    reg [63:0] cleared_at [0:2047];
    reg [1999:0] flushed = 2000'd0;

    always @(negedge clk) if (power_good) begin
        if (!HELD) begin
            if (c_addr_en && !was_c_addr_en) begin
                follows("t7", T7);
                first_column = 1'b1;
            end
            if (c_addr_en && c_addr != was_c_addr) begin
                if (first_column) follows("t9", T9);
                else follows("t_data", T_DATA);
                first_column = 1'b0;
            end
            if (!c_addr_en && was_c_addr_en) follows("t_data + t10", T_DATA + T10);
        end
        if (enable && !was_enable) {waking, last_edge} = {1'b1, now};
        if (pix_rst && !was_rst && !sel) begin
            if (waking) follows("t_enable", T_ENABLE);
            {waking, last_edge} = {1'b0, now};
        end
        if (r_addr != was_r_addr) begin
            check("SEL or TRA at a new row", {sel, was_sel, tra, was_tra}, 0);
            if (sel_fell != 0) check("t8 being kept", now - sel_fell >= T8, 1);
        end
        if (sel && !was_sel) begin
            follows("t1", T1);
            check("all rows being flushed", &flushed, 1);
            if (line != 0) check("the row time", now - sel_rose, ROW_TIME);
            {sampled_reset, sel_rose} = {1'b0, now};
        end
        if (!pix_rst && was_rst && sel && !sampled_reset) follows("t2", T2);
        if (shr || shs) check("RST in a sample", pix_rst, BUFFER_TEST);
        if (shr && !was_shr) begin
            if (BUFFER_TEST) follows("t2 + t3", T2 + T3);
            else follows("t3", T3);
        end
        if (!shr && was_shr) begin
            follows("t_shr", T_SHR);
            sampled_reset = 1'b1;
        end
        if (sel && sampled_reset && transfer != was_transfer) begin
            if (transfer) follows("t4", T4);
            else follows("t_tra", T_TRA);
            check("vrefr_sel", vrefr_sel, !IMAGE);
        end
        if (!tra && was_tra) begin
            if (sel) check("the exposure", now - cleared_at[row], EXPOSURE);
            else flushed[row] = pix_rst;
            cleared_at[row] = now;
        end
        if (shs && !was_shs) begin
            if (BUFFER_TEST) follows("t_tra + t5", T_TRA + T5);
            else follows("t5", T5);
        end
        if (!shs && was_shs) follows("t_shs", T_SHS);
        if (!sel && was_sel) begin
            follows("t6", T6);
            sel_fell = now;
        end
        {was_enable, was_rst, was_sel, was_shr, was_tra} = {enable, pix_rst, sel, shr, tra};
        {was_shs, was_c_addr_en, was_transfer} = {shs, c_addr_en, transfer};
        {was_r_addr, was_c_addr} = {r_addr, c_addr};
    end
