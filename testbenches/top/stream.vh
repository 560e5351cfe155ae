// Ends a bench of a top level with PASS once BEATS beats have each been `wanted(beat)`, and the
// meter has counted them in one line.
integer beat = 0;

always @(posedge dut.clk) if (dut.core_m_axis_tvalid && beat < BEATS) begin
    if (dut.core_m_axis_tdata !== wanted(beat)) begin
        $display("FAIL: beat %0d is %h, and not %h", beat, dut.core_m_axis_tdata, wanted(beat));
        $finish;
    end
    beat = beat + 1;
end

initial begin
    wait (beat == BEATS);
    repeat (5) @(posedge dut.clk);
    if (dut.meter_beats == BEATS && dut.meter_lines == 1) $display("PASS");
    else $display("FAIL: the meter has %0d beats in %0d lines", dut.meter_beats, dut.meter_lines);
    $finish;
end

initial begin
    #400000 $display("FAIL: only %0d beats came", beat);
    $finish;
end
