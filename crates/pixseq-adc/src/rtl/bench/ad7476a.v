    // CS's fall takes the sample. SCLK's falls shift out four zeros and its twelve bits.
    reg [16*LANES-1:0] unsent;
    reg was_cs_n = 1'b1, was_sclk = 1'b0;
    integer converter;
    always @(negedge clk) begin
        if (!adc_cs_n && was_cs_n) unsent = adc_input;
        if (!adc_sclk && was_sclk) unsent = unsent << 1;
        for (converter = 0; converter < LANES; converter = converter + 1)
            adc_answer[converter] = adc_cs_n ? 1'bx : unsent[16 * converter + 15];
        {was_cs_n, was_sclk} = {adc_cs_n, adc_sclk};
        answer;
    end
