
    // What the ADC is given, and what it answers. The answer reaches the core ADC_CAPTURE_DELAY later.
    wire [16*LANES-1:0] adc_input = INPUT;
    reg [WIDTH-1:0] adc_answer = 0;
    reg [WIDTH-1:0] adc_answered [1:15];
    integer age;
    always @(posedge clk) begin
        adc_answered[1] <= adc_answer;
        for (age = 2; age < 16; age = age + 1) adc_answered[age] <= adc_answered[age - 1];
    end
    task answer;
        PORT = ADC_CAPTURE_DELAY == 0 ? adc_answer : adc_answered[ADC_CAPTURE_DELAY];
    endtask
