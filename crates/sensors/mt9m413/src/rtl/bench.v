    // The MT9M413, with the longer ROW_DONE_N latency, behind a board that adds CAPTURE_DELAY.
    localparam SIMULTANEOUS = MODE == 0, ERS = MODE == 3;

    function automatic [99:0] word_of(input [63:0] index, input [63:0] y);
        integer lane;
        for (lane = 0; lane < 10; lane = lane + 1) word_of[10*lane +: 10] = pattern(10 * index + lane, y);
    endfunction

    task check_beat;
        integer lane, pixels;
        begin
            pixels = WIDTH - 10 * beat < 10 ? WIDTH - 10 * beat : 10;
            check("tlast", m_axis_tlast, 10 * (beat + 1) >= WIDTH);
            check("tkeep", m_axis_tkeep, (1 << (10 * pixels + 7) / 8) - 1);
            check("unused bits of tdata", |(m_axis_tdata >> 10 * pixels), 0);
            for (lane = 0; lane < pixels; lane = lane + 1)
                check("a pixel", m_axis_tdata[10*lane +: 10], pattern(X + 10 * beat + lane, Y + line * ROW_STEP));
        end
    endtask

    // The pins' last levels, and when each last fell. 0 is never.
    reg was_standby_n = 1'b0, was_lrst_n = 1'b0, was_row_strt_n = 1'b0, was_ld_shft_n = 1'b0;
    reg was_pg_n = 1'b0, was_tx_n = 1'b0;
    reg [9:0] was_row_addr = 10'd0;
    reg [63:0] lrst_fell = 64'd0, row_strt_fell = 64'd0, ld_shft_fell = 64'd0;
    reg [63:0] pg_fell = 64'd0, pg_rose = 64'd0, tx_fell = 64'd0;

    // The sensor's registers, and its outputs in the last few ticks.
    reg [9:0] converted_row = 10'd0, output_row = 10'd0;
    reg [63:0] converted_at [0:1023];
    reg [63:0] rolling_exposure = 64'd0, rows_out = 64'd0;
    reg tx_pulsing = 1'b0;
    reg [102*4-1:0] answers = {102*4{1'b1}};

    // A conversion lasts from clock 2 of a row to clock 130.
    function automatic converting(input [63:0] at);
        converting = row_strt_fell != 0 && at - row_strt_fell < 129;
    endfunction

    always @(negedge clk) if (power_good) begin
        if (standby_n && !was_standby_n) last_edge = now;
        if (standby_n && was_standby_n) begin
            if (!lrst_n && was_lrst_n) begin
                follows("t_standby", T_STANDBY);
                lrst_fell = now;
            end
            if (lrst_n && !was_lrst_n) follows("LRST_N's width", 2);

            if (!ld_shft_n && was_ld_shft_n) begin
                check("ROW_STRT_N to LD_SHFT_N", now - row_strt_fell, 130 + LINE_BLANKING);
                if (rows_out % LINES != 0) check("the row time", now - ld_shft_fell, ROW_TIME);
                if (ERS) check("the exposure", rolling_exposure, EXPOSURE);
                {ld_shft_fell, output_row} = {now, converted_row};
                rows_out = rows_out + 1;
            end
            if (ld_shft_n && !was_ld_shft_n) check("LD_SHFT_N's width", now - ld_shft_fell, 131);
            if (ld_shft_n != was_ld_shft_n) check("DATA_READ_EN_N", data_read_en_n, ld_shft_n);

            if (row_addr != was_row_addr) check("a new row in a conversion", converting(now), 0);
            if (!row_strt_n && was_row_strt_n) begin
                check("the calibration's end", lrst_fell != 0 && now - lrst_fell > 112, 1);
                check("PG_N at a row's start", pg_n, SIMULTANEOUS || ERS);
                check("TX_N at a row's start", tx_n, !ERS);
                check("DARK_OFF_EN_N", dark_off_en_n, !DARK_OFFSET);
                check("sensor_fault", sensor_fault, 0);
                if (BURST) check("LD_SHFT_N in a burst", ld_shft_n, 1);
                rolling_exposure = now - converted_at[row_addr];
                {row_strt_fell, converted_row, converted_at[row_addr]} = {now, row_addr, now};
            end
            if (row_strt_n && !was_row_strt_n) check("ROW_STRT_N's width", now - row_strt_fell, 2);

            if (!pg_n && was_pg_n) pg_fell = now;
            if (pg_n && !was_pg_n) begin
                if (converting(pg_fell) && now - pg_fell == 1) check("a short PG_N's clock", pg_fell - row_strt_fell + 2, 130);
                else if (converting(pg_fell)) check("PG_N's first clock", pg_fell - row_strt_fell + 2, 66);
                if (converting(pg_fell) && now - pg_fell != 1) check("PG_N's width", now - pg_fell, 64);
                pg_rose = now;
            end
            if (!tx_n && was_tx_n) {tx_pulsing, tx_fell} = {pg_n, now};
            if (tx_n && !was_tx_n && tx_pulsing) begin
                if (converting(tx_fell)) check("TX_N's first clock", tx_fell - row_strt_fell + 2, 66);
                check("TX_N's width", now - tx_fell, 64);
                check("the exposure", now - pg_rose, EXPOSURE);
            end
        end
        {was_standby_n, was_lrst_n, was_row_strt_n, was_ld_shft_n} = {standby_n, lrst_n, row_strt_n, ld_shft_n};
        {was_pg_n, was_tx_n, was_row_addr} = {pg_n, tx_n, row_addr};

        // DATA is unknown outside a row's 128 words.
        answers = answers << 102;
        answers[101] = lrst_fell == 0 || now - lrst_fell - 112 >= 2;
        answers[100] = row_strt_fell == 0 || now - row_strt_fell - 129 >= 2;
        answers[99:0] = now - ld_shft_fell - 3 < 128 ? word_of(now - ld_shft_fell - 3, output_row) : {100{1'bx}};
        {cal_done_n, row_done_n, data} = answers[102*CAPTURE_DELAY +: 102];
    end
