    // Each lane's code as the board puts it on the bus.
    function automatic [16*LANES-1:0] coded(input [16*LANES-1:0] codes);
        integer place, weight;
        for (place = 0; place < 16 * LANES; place = place + 1) begin
            weight = ADC_REVERSED ? ADC_BITS - 1 - place % 16 : place % 16;
            coded[place] = place % 16 < ADC_BITS
                && codes[place - place % 16 + weight] ^ (ADC_INVERTED != 0) ^ (ADC_SIGNED && weight == ADC_BITS - 1);
        end
    endfunction
