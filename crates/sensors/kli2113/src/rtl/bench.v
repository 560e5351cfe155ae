    // The KLI-2113 and the board's sampler. A cell of colour c holds pattern(cell, 3 * line + c).
    localparam [63:0] CELLS_TO_A_PIXEL = MODE + 1;

    function automatic [15:0] pixel_of(input [63:0] first, input [63:0] y);
        pixel_of = (pattern(first, y) + (MODE ? pattern(first + 1, y) : 16'd0)) & ADC_MASK;
    endfunction

    task check_beat;
        integer colour;
        begin
            check("tlast", m_axis_tlast, (beat + 1 - NUMBERED) * CELLS_TO_A_PIXEL == WIDTH);
            check("tkeep", m_axis_tkeep, 6'h3f);
            if (NUMBERED && m_axis_tlast) check("the line's number", m_axis_tdata, line % 256 + (line / 256 << 16));
            else for (colour = 0; colour < 3; colour = colour + 1)
                check("a pixel", m_axis_tdata[16*colour +: 16],
                      pixel_of(FIRST_CELL + beat * CELLS_TO_A_PIXEL, 3 * line + colour));
        end
    endtask

    // The pins' last levels, and when each last moved.
    wire [2:0] drains = {log_b, log_g, log_r};
    reg [2:0] was_drains = 3'd0;
    reg was_phi2 = 1'b0, was_phi2s = 1'b0, was_phi_r = 1'b0, was_tg1 = 1'b0, was_tg2 = 1'b0;
    reg was_clamp = 1'b0, was_sample = 1'b0;
    reg [63:0] phi2_moved = 64'd0, pixel_edge = 64'd0, tg1_fell = 64'd0;
    reg [63:0] opened [0:2];

    // Cells and transfers so far, and the charge in the summing well and on the output.
    reg [63:0] cells = 64'd0, transfers = 64'd0;
    reg [47:0] well = 48'd0, node = 48'd0, video = 48'd0;
    wire [47:0] raw_video = node;
    integer c;

    task within_pixel(input [8*24-1:0] what, input [63:0] planned);
        begin
            check(what, now - pixel_edge, planned);
            pixel_edge = now;
        end
    endtask

    always @(negedge clk) if (power_good && (phi1 || phi2)) begin
        if (!adc_sample && was_sample) begin
            within_pixel("t_sample", T_SAMPLE);
            video = node;
        end
        if (phi_r && !was_phi_r) within_pixel("t_sd", T_SD);
        if (!phi_r && was_phi_r) begin
            within_pixel("t_rst", T_RST);
            node = 48'd0;
        end
        if (!adc_clamp && was_clamp) within_pixel("t_ref", T_REF);

        if (phi2 != was_phi2) begin
            check("PHI1", phi1, !phi2);
            check("TG1 or TG2 in a shift", tg1 || tg2, 0);
            if (!phi2 || (cells > 0 && cells < 2128)) check("half a cell", now - phi2_moved, HALF_CELL);
            if (phi2 && cells == 0 && transfers > 0) follows("t_tg2", T_TG2);
            for (c = 0; c < 3; c = c + 1)
                if (phi2 && cells < 2128)
                    well[16*c +: 16] = well[16*c +: 16] + pattern(cells, 3 * ((transfers - 1) % LINES) + c);
            cells = cells + phi2;
            phi2_moved = now;
        end
        if (!phi2s && was_phi2s) {node, well, pixel_edge} = {well, 48'd0, now};

        if (tg1 && !was_tg1) begin
            check("TG2 with TG1", tg2, 1);
            check("an empty register", cells >= 2128, 1);
            last_edge = now;
        end
        if (!tg1 && was_tg1) begin
            follows("t_pd", T_PD);
            check("the red exposure", now - opened[0], EXPOSURE - DELAY_R);
            check("the green exposure", now - opened[1], EXPOSURE - DELAY_G);
            check("the blue exposure", now - opened[2], EXPOSURE - DELAY_B);
            if (transfers % LINES != 0 && !LINE_TRIGGER) check("the line period", now - tg1_fell, FRAME_PERIOD);
            {cells, transfers, tg1_fell} = {64'd0, transfers + 64'd1, now};
        end
        if (!tg2 && was_tg2) follows("t_tg1", T_TG1);
        for (c = 0; c < 3; c = c + 1)
            if (!drains[c] && (was_drains[c] || tg1_fell == now)) opened[c] = now;

        {was_drains, was_phi2, was_phi2s, was_phi_r} = {drains, phi2, phi2s, phi_r};
        {was_tg1, was_tg2, was_clamp, was_sample} = {tg1, tg2, adc_clamp, adc_sample};
    end
