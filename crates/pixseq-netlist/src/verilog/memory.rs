//! A memory's module, in the form from which synthesis tools infer block RAM.

use super::expr::range;
use super::number::hex;
use super::text::Text;
use crate::ir::address_bits;

/// Contents are listed this many to a line.
const PER_LINE: usize = 3;
/// The words in one `initial` block. Yosys's time grows with the square of a block's length.
const PER_BLOCK: usize = 96;

/// The definition of the module `name`, for `words` of `width` bits.
pub(super) fn write(name: &str, width: u32, words: &[Option<u128>]) -> String {
    let (address, data) = (range(address_bits(words.len())), range(width));
    let column = address.len().max(data.len());
    let mut text = Text::default();
    text.comment(
        "Block RAM. Reading a word in the cycle in which it is written gives its old value.",
    );
    text.line(&format!("module {name} ("));
    text.indented(|text| {
        for (head, range, port, comment) in [
            ("input  wire", "", "clk,", ""),
            ("input  wire", "", "write,", "High stores write_data at write_address."),
            ("input  wire", &address, "write_address,", ""),
            ("input  wire", &data, "write_data,", ""),
            ("input  wire", &address, "read_address,", ""),
            ("output reg ", &data, "read_data", "The word at the previous cycle's read_address."),
        ] {
            text.comment(comment);
            text.line(&format!("{head} {range:column$} {port}"));
        }
    });
    text.line(");");
    text.indented(|text| {
        text.line(&format!("reg [{}:0] words [0:{}];", width - 1, words.len() - 1));
        text.blank();
        text.line("always @(posedge clk) begin");
        text.indented(|text| {
            text.line("if (write) words[write_address] <= write_data;");
            text.line("read_data <= words[read_address];");
        });
        text.line("end");
        text.blank();
        contents(width, words, text);
    });
    text.line("endmodule");
    text.finish()
}

fn contents(width: u32, words: &[Option<u128>], text: &mut Text) {
    text.comment("The design does not depend on the power-on value of any word that is not listed below. In simulation, those words start at 0.");
    text.line("`ifndef SYNTHESIS");
    text.line("integer at;");
    text.line("initial begin");
    text.indented(|text| {
        text.line(&format!("read_data = {width}'d0;"));
        text.line(&format!("for (at = 0; at < {}; at = at + 1)", words.len()));
        text.indented(|text| {
            text.line(&format!("if (^words[at] === 1'bx) words[at] = {width}'d0;"))
        });
    });
    text.line("end");
    text.line("`endif");

    let listed = words.iter().enumerate().filter_map(|(at, word)| Some((at, (*word)?)));
    let listed: Vec<_> =
        listed.map(|(at, word)| format!("words[{at}] = {};", hex(width, word))).collect();
    for block in listed.chunks(PER_BLOCK) {
        text.line("initial begin");
        text.indented(|text| block.chunks(PER_LINE).for_each(|line| text.line(&line.join("  "))));
        text.line("end");
    }
}
