// {{ name }}: pixseq's model of the sensor and its ADC, for your own bench.
// This file is yours, to use without condition.
//
// The model itself runs in pixseq, which starts the simulator and talks to this module:
//
//     iverilog -o bench bench.v design.v {{ name }}.v
//     pixseq model CONFIG --image frame.png -- vvp -n bench
//
// Leave open any pin that your design lacks, and the stream if it has none.
`timescale 1ps / 1ps

module {{ name }} #(
    parameter TDATA_BITS = {{ data_bits }},
    parameter TUSER_BITS = 1,
    parameter TKEEP_BITS = 1
) (
    // The model starts as this rises. Raise it once your design has been reset.
    input wire model_on,
    // The whole frames that have come.
    output reg [31:0] model_frames = 0,
{% for pin in pins %}
    input wire {% if pin.width > 1 %}[{{ pin.width - 1 }}:0] {% endif %}{{ pin.port }},
{%- endfor %}
{%- for pin in answers %}
    output reg {% if pin.width > 1 %}[{{ pin.width - 1 }}:0] {% endif %}{{ pin.port }} = 0,
{%- endfor %}

    // Your design's pixel stream, which is only listened to.
    input wire stream_clk,
    input wire stream_tvalid,
    input wire stream_tready,
    input wire [TDATA_BITS-1:0] stream_tdata,
    input wire stream_tlast,
    input wire [TUSER_BITS-1:0] stream_tuser,
    input wire [TKEEP_BITS-1:0] stream_tkeep
);
    localparam [31:0] STDIN = 32'h8000_0000;

    reg model_has_begun = 0;
    // When an answer may next change. `model_alarm` takes that value at that time.
    reg [63:0] model_due = 0, model_alarm = 0;

    // Reads pixseq's reply to a message, up to its line `due`.
    task model_listen;
        reg [8*256-1:0] word, digits;
        reg [1023:0] value;
        reg [63:0] delay;
        integer count;
        begin
            $fflush;
            word = 0;
            while (word != "due") begin
                if ($fscanf(STDIN, "%s %s", word, digits) != 2) begin
                    $display("{{ name }}: no reply; run the simulator with `pixseq model CONFIG -- ...`");
                    $finish;
                    disable model_listen;
                end
                count = $sscanf(digits, "%h", value);
                case (word)
{%- for pin in answers %}
                    "={{ pin.port }}": {{ pin.port }} <= value[{{ pin.width - 1 }}:0];
{%- endfor %}
                    "frames": model_frames <= value[31:0];
                    default: ;
                endcase
            end
            if (value[63:0] != 0 && value[63:0] != model_due) begin
                model_due = value[63:0];
                delay = model_due > $time ? model_due - $time : 0;
                model_alarm <= #(delay) model_due;
            end
        end
    endtask

    initial begin
        wait (model_on === 1'b1);
        // A port that is left open floats. The directions are those of your design.
        #1;
{%- for pin in pins %}
        if ({{ pin.port }} !== {{ pin.width }}'bz) $display("{{ self::MARK }} output {{ pin.port }} {{ pin.width }}");
{%- endfor %}
{%- for pin in answers %}
        $display("{{ self::MARK }} input {{ pin.port }} {{ pin.width }}");
{%- endfor %}
        $display("{{ self::MARK }} input clk 1");
        if (stream_tvalid !== 1'bz) $display("{{ self::MARK }} output tvalid 1");
        if (stream_tdata[0] !== 1'bz) $display("{{ self::MARK }} output tdata %0d", TDATA_BITS);
        if (stream_tlast !== 1'bz) $display("{{ self::MARK }} output tlast 1");
        if (stream_tuser[0] !== 1'bz) $display("{{ self::MARK }} output tuser %0d", TUSER_BITS);
        if (stream_tkeep[0] !== 1'bz) $display("{{ self::MARK }} output tkeep %0d", TKEEP_BITS);
        $display("{{ self::MARK }} begin");
        model_listen;
        model_has_begun = 1;
        forever begin
            $write("{{ self::MARK }} at %0d", $time - 1);
{%- for pin in pins %}
            if ({{ pin.port }} !== {{ pin.width }}'bz) $write(" {{ pin.port }}=%b", {{ pin.port }});
{%- endfor %}
            $display;
            model_listen;
            // A picosecond later, all pins that change together have done so.
            @({% for pin in pins %}{{ pin.port }}{% if !loop.last %}, {% endif %}{% endfor %}) #1;
        end
    end

    always @(model_alarm)
        if (model_has_begun && model_alarm == model_due) begin
            $display("{{ self::MARK }} wake %0d", model_alarm);
            model_due = 0;
            model_listen;
        end

    always @(posedge stream_clk)
        if (model_has_begun && stream_tvalid === 1'b1 && stream_tready !== 1'b0) begin
            $write("{{ self::MARK }} beat %0d tdata=%b", $time, stream_tdata);
            if (stream_tlast !== 1'bz) $write(" tlast=%b", stream_tlast);
            if (stream_tuser[0] !== 1'bz) $write(" tuser=%b", stream_tuser);
            if (stream_tkeep[0] !== 1'bz) $write(" tkeep=%b", stream_tkeep);
            $display;
            model_listen;
        end
endmodule
