    // CDSCLK2's rise resets the multiplexer, and its fall takes the sample. Each fall of ADCCLK converts
    // one channel, whose bytes follow ADC_STAGES cycles later. Gains and offsets are stored and not applied.
    reg [48*ADC_CHIPS-1:0] held;
    reg [16*ADC_CHIPS-1:0] pipeline [0:ADC_STAGES];
    reg was_cdsclk2 = 1'b0, was_adc_clk = 1'b0;
    integer adc_channel = 0, chip, stage;
    always @(negedge clk) begin
        if (adc_cdsclk2 && !was_cdsclk2) adc_channel = 0;
        if (!adc_cdsclk2 && was_cdsclk2) held = adc_input;
        if (!adc_clk && was_adc_clk) begin
            for (stage = ADC_STAGES; stage > 0; stage = stage - 1) pipeline[stage] = pipeline[stage - 1];
            for (chip = 0; chip < ADC_CHIPS; chip = chip + 1)
                pipeline[0][16*chip +: 16] = held[16 * (ADC_CHANNELS * chip + adc_channel) +: 16];
            adc_channel = (adc_channel + 1) % ADC_CHANNELS;
        end
        if (adc_clk != was_adc_clk)
            for (chip = 0; chip < ADC_CHIPS; chip = chip + 1)
                adc_answer[8*chip +: 8] = adc_clk ? pipeline[ADC_STAGES - 1][16*chip + 8 +: 8] : pipeline[ADC_STAGES][16*chip +: 8];
        {was_cdsclk2, was_adc_clk} = {adc_cdsclk2, adc_clk};
        answer;
    end

    // The serial port. A word is read or write, three bits of address, three unused bits, and nine of data.
    reg [8:0] adc_registers [0:8*ADC_CHIPS-1];
    reg [15:0] serial_word;
    reg was_sclk = 1'b0;
    integer serial_bits = 0, selected = 0, each;
    always @(negedge clk) begin
        for (each = 0; each < ADC_CHIPS; each = each + 1) if (!(adc_sload >> each & 1)) selected = each;
        if (&adc_sload) serial_bits = 0;
        else if (adc_sclk && !was_sclk) begin
            serial_word[15 - serial_bits] = adc_sdata_oe ? adc_sdata : 1'bx;
            serial_bits = serial_bits + 1;
            if (serial_bits == 16 && !serial_word[15]) adc_registers[8 * selected + serial_word[14:12]] = serial_word[8:0];
        end else if (!adc_sclk && was_sclk && serial_word[15] && serial_bits >= 7 && serial_bits < 16)
            adc_sdata_in = adc_registers[8 * selected + serial_word[14:12]][15 - serial_bits];
        was_sclk = adc_sclk;
        if (frame_start) begin
            check("adc_fault", adc_fault, 0);
            for (each = 0; each < ADC_CHIPS; each = each + 1)
                check("the ADC's mode", adc_registers[8 * each], 'h48 + 128 * ADC_WIDE_SPAN + 32 * (ADC_CHANNELS == 3) + 16 * ADC_CDS);
        end
    end
