    // Each rise of the clock takes a sample, and brings out that of ADC_STAGES rises ago.
    reg [16*LANES-1:0] pipeline [0:ADC_STAGES];
    reg was_converting = 1'b0;
    integer stage;
    always @(negedge clk) begin
        if (adc_convert && !was_converting) begin
            for (stage = ADC_STAGES; stage > 0; stage = stage - 1) pipeline[stage] = pipeline[stage - 1];
            pipeline[0] = adc_input;
            adc_answer = ADC_INVERTED || ADC_SIGNED || ADC_REVERSED ? coded(pipeline[ADC_STAGES]) : pipeline[ADC_STAGES];
        end
        was_converting = adc_convert;
        answer;
    end
