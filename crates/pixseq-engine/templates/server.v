// Runs the design on orders from standard input: two hex numbers each. A port's position and a value
// set an input. The number of ports and a limit run the design until a watched output changes; the
// answer is the number of edges that passed, and the value of every port.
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

    core core ({{ crate::tool::connections(ports) }});

    reg [31:0] order;
    reg [127:0] value;
    reg [63:0] edges;
    wire changed = 1'b0{% for index in watched %} || p{{ index }} !== was{{ index }}{% endfor %};

    initial begin
        #1;
        while ($fscanf(32'h8000_0000, "%h %h", order, value) == 2) begin
            case (order)
{%- for (index, port) in ports.iter().enumerate() if port.direction == Direction::Input %}
                {{ index }}: p{{ index }} = value;
{%- endfor %}
                default: begin
                    for (edges = 0; edges < value && (edges == 0 || !changed); edges = edges + 1) begin
                        #1 clk = 1'b1;
                        #1 clk = 1'b0;
                    end
                    $write("%h", edges);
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
