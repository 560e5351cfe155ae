// {{ top.receiver() }}: takes the pixel stream of {{ top.name }}.
// pixseq {{ self::VERSION }} wrote this file, and will not write it again while it exists. It is yours to edit,
// and to use without condition.
//
// For pins of its own, add ports here and under [sensors.{{ top.plan.sensor.name }}.receiver] in a board file.
// Give any other files that it needs to `pixseq build --source`.

`timescale 1ns / 1ps
`default_nettype none

// {{ top.module() }} sets the parameters, so they follow the configuration.
module {{ top.receiver() }} #(
{%- for (name, value) in top.receiver_parameters() %}
    parameter {{ name }} = {{ value }}{% if !loop.last %},{% endif %}
{%- endfor %}
) (
{%- for port in top.receiver_ports() %}
    {{ port.declaration() }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
    // rst is synchronous and active high. The stream is AXI4-Stream video: s_axis_tuser[0] marks a
    // frame's first beat, and s_axis_tlast a line's last. A sensor cannot be paused, so the core
    // drops beats while s_axis_tready is low: put a FIFO first if your logic can stall.
    assign s_axis_tready = 1'b1;
{%- for port in top.receiver_ports() %}
{%- if port.is_pad && port.direction == Direction::Output %}
    assign {{ port.name }} = {{ port.width }}'d0;
{%- endif %}
{%- endfor %}
endmodule

`default_nettype wire
