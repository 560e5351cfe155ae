    // The CIS113. Rows and columns are decoded from the serial ports.
    localparam GLOBAL = MODE == 1, STEPPED = MODE == 2;
    localparam [12:0] NO_ROW = 13'h1fff;

    // Table 9.
    function automatic [12:0] decode(input [12:0] address);
        decode = address[10:0] >= 1152 ? NO_ROW : 1152 * {address[12], ^address[12:11]} + address[10:0];
    endfunction

    // The core changes data only as a serial clock falls, so its rising edge is safe to use.
    reg [12:0] shift_l = NO_ROW, shift_r = NO_ROW, row_l = NO_ROW, row_r = NO_ROW;
    always @(posedge row_clk_l) {row_l, shift_l} <= {row_load_l ? decode(shift_l) : row_l, shift_l[11:0], row_ser_in_l};
    always @(posedge row_clk_r) {row_r, shift_r} <= {row_load_r ? decode(shift_r) : row_r, shift_r[11:0], row_ser_in_r};

    // The rows in each bank of sample-and-holds.
    reg [25:0] bank [0:1];
    always @(negedge pix_shs) bank[pix_load_buf] = {row_r, row_l};
    wire [25:0] output_rows = bank[!pix_load_buf];

    wire [16*LANES-1:0] outputs;
    genvar channel;
    generate for (channel = 0; channel < LANES; channel = channel + 1) begin : channels
        reg [7:0] shift = 8'hff, column = 8'hff;
        always @(posedge col_clk) {column, shift} <= {col_load ? shift : column, shift[6:0], col_ser_in[channel]};
        assign outputs[16*channel +: 16] = pattern(240 * channel + column, output_rows[13*(channel/4) +: 13]);
    end endgenerate

    // Sampled on the rising edge, so that a strobe sees the column from before that edge.
    reg [16*LANES-1:0] video;
    always @(posedge clk) video <= outputs;

    // Each pixel must be the one that tuser says, and together they must be those of the plan.
    reg [63:0] pixels = 64'd0, places = 64'd0;
    task check_beat;
        integer lane;
        reg [63:0] x, y;
        begin
            for (lane = 0; lane < LANES; lane = lane + 1) begin
                x = 240 * lane + m_axis_tuser[32 + 8*lane +: 8];
                y = m_axis_tuser[1 + 13*(lane/4) +: 13];
                check("tkeep", m_axis_tkeep[2*lane +: 2], x - 240 * lane == 255 ? 0 : 3);
                if (m_axis_tkeep[2*lane]) begin
                    check("a pixel", m_axis_tdata[16*lane +: 16], pattern(x, USE_TABLE ? y : Y + line));
                    {pixels, places} = {pixels + 64'd1, places + x + 64'd1920 * y};
                end
            end
            if (m_axis_tlast && line + 1 == LINES) begin
                check("the number of pixels", pixels, PIXELS);
                check("the sum of their places", places, PLACES);
                {pixels, places} = 128'd0;
            end
        end
    endtask

    // A read is a fixed order of edges. Each is checked against the time of the one before.
    wire reset = pix_rst_l || pix_rst_r, tra = pix_tra_l || pix_tra_r;
    wire transfer = STEPPED ? reset : tra;
    wire emptying = pix_rst_global || tra;
    reg was_enable = 1'b0, was_chip_rst = 1'b0, was_reset = 1'b0, was_shr = 1'b0, was_shs = 1'b0;
    reg was_transfer = 1'b0, was_emptying = 1'b0, was_load_buf = 1'b0, was_row_clk = 1'b0;
    reg was_col_clk = 1'b0, sampled_reset = 1'b0;
    reg [63:0] reset_width = 64'd0, reset_rose = 64'd0, shs_fell = 64'd0;
    reg [63:0] row_clocked = 64'd0, row_loaded = 64'd0, col_clocked = 64'd0, col_loaded = 64'd0;
    // When each half row was last emptied on its own, and when all were.
    reg [63:0] emptied_at [0:2*8192-1];
    reg [63:0] all_emptied_at = 64'd0;

    task end_exposure(input half, input [12:0] row);
        if (row != NO_ROW) begin
            if (sampled_reset) check("the exposure", now - emptied_at[{half, row}], EXPOSURE);
            emptied_at[{half, row}] = now;
        end
    endtask

    always @(negedge clk) if (power_good) begin
        if (chip_enable && !was_enable) last_edge = now;
        if (chip_rst && !was_chip_rst) follows("t_enable", T_ENABLE);
        if (row_clk_l && !was_row_clk) begin
            check("t_row_clk being kept", now - row_clocked >= T_ROW_CLK, 1);
            if (row_load_l) check("a pulse at a new row", {reset, emptying, pix_shr, pix_shs}, 0);
            {row_clocked, row_loaded} = {now, row_load_l ? now : row_loaded};
        end
        if (col_clk && !was_col_clk) begin
            if (col_load) check("t_data being kept", now - col_loaded >= T_DATA, 1);
            else check("t_col_clk", now - col_clocked, T_COL_CLK);
            {col_clocked, col_loaded} = {now, col_load ? now : col_loaded};
        end
        if (pix_load_buf != was_load_buf) begin
            check("t6 being kept", now - shs_fell >= T6, 1);
            check("a toggle within a read", {sampled_reset, pix_shr, pix_shs}, 0);
        end
        if (reset && !was_reset && !sampled_reset) begin
            check("t1 being kept", now - row_loaded >= T1, 1);
            reset_rose = now;
        end
        if (!reset && was_reset && !sampled_reset) {reset_width, last_edge} = {now - reset_rose, now};
        if (pix_shr && !was_shr) begin
            check("t2", reset_width, T2);
            follows("t3", T3);
        end
        if (!pix_shr && was_shr) begin
            follows("t_shr", T_SHR);
            sampled_reset = 1'b1;
        end
        if (sampled_reset && transfer != was_transfer) begin
            if (transfer) follows("t4", T4);
            else follows("t_tra", T_TRA);
            check("vrefr_sel", vrefr_sel, STEPPED);
        end
        if (!emptying && was_emptying) begin
            if (!pix_glb_shutter) begin
                end_exposure(1'b0, row_l);
                end_exposure(1'b1, row_r);
            end else if (was_transfer && !reset) check("the exposure", now - all_emptied_at, EXPOSURE);
            if (pix_glb_shutter) all_emptied_at = now;
        end
        if (pix_shs && !was_shs) begin
            if (!GLOBAL) follows("t5", T5);
            check("PIX_SEL", {pix_sel_l, pix_sel_r}, 2'b11);
            last_edge = now;
        end
        if (!pix_shs && was_shs) begin
            follows("t_shs", T_SHS);
            {sampled_reset, shs_fell} = {1'b0, now};
        end
        {was_enable, was_chip_rst, was_reset, was_shr, was_shs} = {chip_enable, chip_rst, reset, pix_shr, pix_shs};
        {was_transfer, was_emptying, was_load_buf} = {transfer, emptying, pix_load_buf};
        {was_row_clk, was_col_clk} = {row_clk_l, col_clk};
    end
