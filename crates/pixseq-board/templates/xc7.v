{% extends "top.v" %}

{% block pll %}
    wire feedback;
    wire [{% if top.is_geared() %}2{% else %}0{% endif %}:0] made;

    MMCME2_BASE #(
        .CLKIN1_PERIOD({{ "{:.3}"|format(1e9 / pll.oscillator.as_f64()) }}),
        .DIVCLK_DIVIDE({{ pll.pre }}),
        .CLKFBOUT_MULT_F({{ pll.factor }}.0),
{%- if top.is_geared() %}
        .CLKOUT1_DIVIDE({{ pll.post / 2 }}),
        .CLKOUT2_DIVIDE({{ pll.post / 4 }}),
        .CLKOUT2_PHASE({{ "{:.3}"|format(top.phase_degrees(pll)) }}),
{%- endif %}
        .CLKOUT0_DIVIDE_F({{ pll.post }}.0)
    ) u_pll (
        .CLKIN1(oscillator),
        .CLKFBIN(feedback),
        .RST(1'b0),
        .PWRDWN(1'b0),
        .CLKFBOUT(feedback),
        .CLKOUT0(made[0]),
{%- if top.is_geared() %}
        .CLKOUT1(made[1]),
        .CLKOUT2(made[2]),
{%- endif %}
        .LOCKED(locked)
    );

    BUFG u_clk (.I(made[0]), .O(clk));
{%- if top.is_geared() %}
    BUFG u_clk_2x (.I(made[1]), .O(clk_2x));
    BUFG u_clk_4x (.I(made[2]), .O(clk_4x));
{%- endif %}
{%- endblock %}

{% block output %}
            (* IOB = "TRUE" *)
            FDRE #(.INIT(INVERT[i])) u_io (
                .C(clk), .CE(1'b1), .R(1'b0), .D(d[i] ^ INVERT[i]), .Q(pad[i]));
{%- endblock %}

{% block input %}
            (* IOB = "TRUE" *)
            FDRE u_io (.C(clk), .CE(1'b1), .R(1'b0), .D(pad[i]), .Q(sample[i]));
{%- endblock %}

{% block bidirectional %}
    wire driven, released, sensed;

    (* IOB = "TRUE" *)
    FDRE #(.INIT(1'b0)) u_level (.C(clk), .CE(1'b1), .R(1'b0), .D(d), .Q(driven));
    (* IOB = "TRUE" *)
    FDRE #(.INIT(1'b1)) u_release (.C(clk), .CE(1'b1), .R(1'b0), .D(!enable), .Q(released));
    (* IOB = "TRUE" *)
    FDRE u_sample (.C(clk), .CE(1'b1), .R(1'b0), .D(sensed), .Q(q));

    IOBUF u_io (.IO(pad), .I(driven), .T(released), .O(sensed));
{%- endblock %}

{% block late_input %}
            (* IOB = "TRUE" *)
            FDRE #(.IS_C_INVERTED(1'b1)) u_io (
                .C(clk), .CE(1'b1), .R(1'b0), .D(pad[i]), .Q(sample[i]));
{%- endblock %}

{% block gearbox %}
            IDDR #(.DDR_CLK_EDGE("SAME_EDGE_PIPELINED")) u_io (
                .C(clk), .CE(1'b1), .R(1'b0), .S(1'b0), .D(pad[i]), .Q1(first[i]), .Q2(second[i]));
{%- endblock %}

{% block clock %}
    ODDR #(.DDR_CLK_EDGE("SAME_EDGE")) u_io (
        .C(clk), .CE(1'b1), .R(1'b0), .S(1'b0), .D1(1'b0), .D2(enabled[1]), .Q(pad));
{%- endblock %}
