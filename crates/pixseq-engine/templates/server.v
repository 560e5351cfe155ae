// Runs the design on orders from standard input: "PORT VALUE" sets an input, and "ff LIMIT" runs.
// Each run is answered with its edges, the watched outputs that changed, and every output.
`timescale 1ns / 1ps

module server;
    reg clk = 1'b0;
{%- for (index, port) in ports.iter().enumerate() %}
{%- if port.direction == Direction::Input %}
    reg [{{ port.width - 1 }}:0] p{{ index }} = 0;
{%- else %}
    wire [{{ port.width - 1 }}:0] p{{ index }};
    reg [{{ port.width - 1 }}:0] was{{ index }};
{%- endif %}
{%- endfor %}

    core core (.clk(clk){% for (index, port) in ports.iter().enumerate() %}, .{{ port.name }}(p{{ index }}){% endfor %});

    reg [7:0] order;
    reg [127:0] value;
    reg [63:0] edges;
    wire [63:0] changed = 64'd0{% for index in watched %} | (p{{ index }} !== was{{ index }}) << {{ index }}{% endfor %};

    initial begin
        #1;
        while ($fscanf(32'h8000_0000, "%h %h", order, value) == 2) begin
            case (order)
{%- for (index, port) in ports.iter().enumerate() if port.direction == Direction::Input %}
                {{ index }}: p{{ index }} = value;
{%- endfor %}
                default: begin
                    for (edges = 0; edges < value && (edges == 0 || changed == 0); edges = edges + 1) begin
                        #1 clk = 1'b1;
                        #1 clk = 1'b0;
                    end
                    $write("%h %h", edges, edges == 0 ? 64'd0 : changed);
{%- for (index, port) in ports.iter().enumerate() %}
                    $write(" %h", p{{ index }});
{%- endfor %}
                    $display;
                    $fflush;
{%- for index in watched %}
                    was{{ index }} = p{{ index }};
{%- endfor %}
                end
            endcase
        end
        $finish;
    end
endmodule
