// Numbers the ports, since Verilator renames those that C++ might take for its own words.
`timescale 1ns / 1ps

module wrapper (
    input wire clk
{%- for (index, port) in ports.iter().enumerate() %},
    {% if port.direction == Direction::Input %}input{% else %}output{% endif %} wire [{{ port.width - 1 }}:0] p{{ index }}
{%- endfor %}
);
    core core ({{ crate::tool::connections(ports) }});
endmodule
