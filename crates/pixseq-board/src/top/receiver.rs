//! The module that takes the pixel stream. pixseq writes it once, and it is then the user's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Top;
use crate::signals::Direction;

/// The ports that every receiver has.
pub(crate) const STREAM_PORTS: [&str; 8] = [
    "clk",
    "rst",
    "s_axis_tvalid",
    "s_axis_tready",
    "s_axis_tdata",
    "s_axis_tkeep",
    "s_axis_tuser",
    "s_axis_tlast",
];

/// Each port whose width depends on the core, and the parameter that gives it.
const WIDTHS: [(&str, &str); 3] = [
    ("s_axis_tdata", "DATA_WIDTH"),
    ("s_axis_tkeep", "KEEP_WIDTH"),
    ("s_axis_tuser", "USER_WIDTH"),
];

/// A port that the top level connects.
pub(crate) struct Connected {
    pub name: String,
    pub direction: Direction,
    pub width: usize,
    /// The top level's wire.
    pub wire: String,
    /// It goes to header pins.
    pub is_pad: bool,
}

impl Connected {
    /// As in the receiver's port list.
    pub fn declaration(&self) -> String {
        let range = match WIDTHS.iter().find(|(port, _)| *port == self.name) {
            Some((_, parameter)) => format!("[{parameter}-1:0] "),
            None => super::files::range(self.width),
        };
        format!("{} wire {range}{}", self.direction.keyword(), self.name)
    }
}

impl Top<'_> {
    /// The receiver's module. Its file has the same name, with `.v`.
    pub fn receiver(&self) -> String {
        format!("{}_receiver", self.name)
    }

    /// Where the receiver is kept in an output `folder`.
    pub fn receiver_path(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.v", self.receiver()))
    }

    fn stream_width(&self, port: &str) -> usize {
        self.port(&port.replacen("s_", "m_", 1)).map_or(1, |port| port.width as usize)
    }

    pub(crate) fn receiver_parameters(&self) -> Vec<(&'static str, u64)> {
        let widths = WIDTHS.map(|(port, parameter)| (parameter, self.stream_width(port) as u64));
        [("CLOCK_HZ", self.plan.clock.as_f64() as u64)].into_iter().chain(widths).collect()
    }

    pub(crate) fn receiver_ports(&self) -> Vec<Connected> {
        let stream = STREAM_PORTS.map(|name| Connected {
            name: name.to_owned(),
            direction: if name == "s_axis_tready" { Direction::Output } else { Direction::Input },
            width: self.stream_width(name),
            wire: name.replace("s_axis_", "core_m_axis_"),
            is_pad: false,
        });
        let pads = self.map.receiver.iter().map(|port| Connected {
            name: port.name.to_string(),
            direction: port.direction,
            width: port.pins.len(),
            wire: port.top_port(),
            is_pad: true,
        });
        stream.into_iter().chain(pads).collect()
    }

    /// A warning if the receiver that is kept in `folder` never names a parameter or port that this
    /// top level connects. It needs no tools; `Flow::check_receiver` compares directions and widths.
    pub fn receiver_warning(&self, folder: &Path) -> Option<String> {
        let path = self.receiver_path(folder);
        let verilog = String::from_utf8_lossy(&std::fs::read(&path).ok()?).into_owned();
        let code = verilog.lines().filter_map(|line| line.split("//").next());
        let is_gap = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
        let words: BTreeSet<_> = code.flat_map(|line| line.split(is_gap)).collect();
        let parameters = self.receiver_parameters().into_iter();
        let parameters = parameters.filter(|(name, _)| !words.contains(name));
        let ports = self.receiver_ports().into_iter().filter(|port| !words.contains(&*port.name));
        let lacking: Vec<_> = parameters
            .map(|(name, value)| format!("`parameter {name} = {value}`"))
            .chain(ports.map(|port| format!("`{}`", port.declaration())))
            .collect();
        (!lacking.is_empty()).then(|| {
            format!("warning: {path:?} no longer fits the top level; add {}", lacking.join(", "))
        })
    }
}
