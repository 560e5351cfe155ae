    // CNV's fall takes the sample, in two's complement. SCK's falls shift it out, and in DDR its rises too.
    reg [16*LANES-1:0] unsent;
    reg was_cnv = 1'b0, was_sck = 1'b0;
    integer converter;
    always @(negedge clk) begin
        if (!adc_cnv && was_cnv) unsent = adc_input ^ {LANES{16'h8000}};
        if (adc_sck != was_sck) begin
            if (power_good) check("CNV at an edge of SCK", adc_cnv, 0);
            if (ADC_DDR || !adc_sck) unsent = unsent << 1;
        end
        for (converter = 0; converter < LANES; converter = converter + 1)
            adc_answer[converter] = unsent[16 * converter + 15];
        {was_cnv, was_sck} = {adc_cnv, adc_sck};
        answer;
    end
