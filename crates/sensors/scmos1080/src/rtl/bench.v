    // The codes of a pixel: high gain in the low 11 bits. A reset frame has other values.
    function automatic [21:0] codes_of(input [63:0] x, input [63:0] y, input is_reset);
        begin
            codes_of[10:0] = pattern(37 * x, y + is_reset);
            codes_of[21:11] = pattern(x, 5 * y);
        end
    endfunction

    // The merge of a high-gain code and a low-gain one, which is in sixteenths.
    function automatic integer merged(input [10:0] high, input [14:0] low, input is_bright);
        integer fine, coarse;
        begin
            fine = (high < CROSSOVER ? high : CROSSOVER) + BLACK_LEVEL - HIGH_OFFSET;
            coarse = low > 16 * LOW_OFFSET ? ((low - 16 * LOW_OFFSET) * RATIO + 8192) / 16384 : 0;
            coarse = coarse + BLACK_LEVEL;
            merged = (is_bright || high >= CROSSOVER) && coarse > fine ? coarse : fine;
            merged = merged < 0 ? 0 : merged > 65535 ? 65535 : merged;
        end
    endfunction

    reg reset_due = MODE;
    task check_beat;
        integer lane;
        begin
            check("tlast", m_axis_tlast, 4 * (beat + 1) == LINE_PIXELS);
            check("tkeep", m_axis_tkeep, 8'hff);
            check("tuser[2:1]", m_axis_tuser[2:1], reset_due ? 1 : 2 * MODE);
            for (lane = 0; lane < 4; lane = lane + 1)
                check("a pixel", m_axis_tdata[16*lane +: 16], pixel_at(4 * beat + lane, Y + line, reset_due));
            if (m_axis_tlast && line == LINES - 1) begin
                // A reset frame does not count.
                frames = frames - reset_due;
                reset_due = MODE && !reset_due;
            end
        end
    endtask

    reg was_pwdn_n = 1'b0, was_cs_n = 1'b0, was_sclk = 1'b0, was_trigger = 1'b0;
    reg [63:0] word = 64'd0, expected = 64'd0, clocks = 64'd0, words_seen = 64'd0;
    reg [63:0] sclk_moved = 64'd0, trigger_rose = 64'd0;

    // When each sweep that uses the port began: the last few, in a ring.
    reg [63:0] sweeps [0:7];
    reg [63:0] sweeps_begun = 64'd0, sweeps_out = 64'd0, elapsed;
    integer pixel;

    always @(negedge clk) if (power_good) begin
        if (pwdn_n && !was_pwdn_n) last_edge = now;
        if (pwdn_n && was_pwdn_n) begin
            if (!spi_cs_n && was_cs_n) begin
                if (words_seen == 0) follows("t_wake", T_WAKE);
                check("SCLK between words", spi_sclk, CPOL);
                {word, clocks, expected} = {128'd0, writes[words_seen % WORDS]};
            end
            if (!spi_cs_n && spi_sclk != was_sclk) begin
                if (clocks > 0) check("half of SCLK", now - sclk_moved, SPI_HALF);
                if (spi_sclk == (CPOL == CPHA)) {word, clocks} = {word[62:0], spi_mosi, clocks + 64'd1};
                else if (clocks < WORD_BITS) spi_miso = expected[WORD_BITS - 1 - clocks];
                sclk_moved = now;
            end
            if (spi_cs_n && !was_cs_n) begin
                if (words_seen >= WORDS && words_seen % WORDS < WRITTEN)
                    expected = (expected ^ 64'd1 << FLAG_BIT) >> DATA_BITS << DATA_BITS;
                check("an SPI word's clocks", clocks, WORD_BITS);
                check("an SPI word", word, expected);
                words_seen = words_seen + 1;
            end

            if (ext_trigger && !was_trigger) begin
                check("SPI words before a frame", words_seen, WORDS * (1 + READ_BACK));
                check("sensor_fault", sensor_fault, 0);
                trigger_rose = now;
            end
            if (!ext_trigger && was_trigger) check("the exposure", now - trigger_rose - MODE * LINES * T_LINE, EXPOSURE);
            if (ext_trigger != was_trigger && (MODE || !ext_trigger)) begin
                sweeps[sweeps_begun % 8] = now;
                sweeps_begun = sweeps_begun + 1;
            end
        end
        {was_pwdn_n, was_cs_n, was_sclk, was_trigger} = {pwdn_n, spi_cs_n, spi_sclk, ext_trigger};

        // A row leaves two lines after it is read. DATA is unknown between lines.
        elapsed = now - sweeps[sweeps_out % 8] - 2 * T_LINE;
        frame_valid = sweeps_out < sweeps_begun && elapsed < (LINES - 1) * T_LINE + WIDTH / 4;
        line_valid = frame_valid && elapsed % T_LINE < WIDTH / 4;
        data = {88{1'bx}};
        if (line_valid)
            for (pixel = 0; pixel < 4; pixel = pixel + 1)
                data[22*pixel +: 22] = codes_of(X + 4 * (elapsed % T_LINE) + pixel, Y + elapsed / T_LINE, MODE && !sweeps_out[0]);
        if (frame_valid && elapsed == (LINES - 1) * T_LINE + WIDTH / 4 - 1) sweeps_out = sweeps_out + 1;
    end
