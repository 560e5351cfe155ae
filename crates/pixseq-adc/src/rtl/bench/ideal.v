    // A pipeline, and a bus that is unknown until just before it is due.
    reg [16*LANES-1:0] pipeline [0:15];
    reg [63:0] data_due = 64'd0;
    reg was_converting = 1'b0;
    integer stage;
    always @(negedge clk) begin
        if (adc_convert && !was_converting) begin
            for (stage = 15; stage > 0; stage = stage - 1) pipeline[stage] = pipeline[stage - 1];
            pipeline[0] = video;
            data_due = now + ADC_DATA_DELAY - 1;
            adc_data = {16*LANES{1'bx}};
        end
        if (now == data_due)
            adc_data = ADC_INVERTED || ADC_SIGNED || ADC_REVERSED ? coded(pipeline[ADC_LATENCY]) : pipeline[ADC_LATENCY];
        was_converting = adc_convert;
    end
