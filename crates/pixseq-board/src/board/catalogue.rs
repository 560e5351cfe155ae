//! The built-in boards.

use pixseq_plan::{Diagnostic, Place, Refusal, suggest};

use super::{Board, read};

/// The name and file of each built-in board. The files have no pin maps: each sensor has its own.
const BUILT_IN: [(&str, &str); 7] = [
    ("icebreaker", include_str!("../../boards/icebreaker.toml")),
    ("ice40-hx8k-breakout", include_str!("../../boards/ice40-hx8k-breakout.toml")),
    ("ulx3s-85f", include_str!("../../boards/ulx3s-85f.toml")),
    ("ecp5-5g-evn", include_str!("../../boards/ecp5-5g-evn.toml")),
    ("arty-a7-35", include_str!("../../boards/arty-a7-35.toml")),
    ("arty-a7-100", include_str!("../../boards/arty-a7-100.toml")),
    ("colorlight-i9", include_str!("../../boards/colorlight-i9.toml")),
];

/// The built-in boards, each with the pin maps that sensors have for it.
pub struct Catalogue {
    /// The name and the whole file of each board.
    files: Vec<(&'static str, String)>,
}

impl Catalogue {
    /// Each of `pin_maps` is a board's name, and tables to add to that board's file.
    pub fn new(pin_maps: impl IntoIterator<Item = (String, String)>) -> Result<Self, Refusal> {
        let files = BUILT_IN.map(|(name, file)| (name, file.to_owned())).into();
        let mut catalogue = Self { files };
        for (board, tables) in pin_maps {
            match catalogue.files.iter_mut().find(|(name, _)| *name == board) {
                Some((_, file)) => *file += &format!("\n{tables}"),
                None => {
                    let place = Place::Named("a sensor's pin maps".to_owned());
                    return Err(catalogue.unknown(&board, place).into());
                }
            }
        }
        Ok(catalogue)
    }

    /// The names of the built-in boards.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(name, _)| *name)
    }

    /// The file of the built-in board `name`.
    pub fn source(&self, name: &str) -> Option<&str> {
        let file = self.files.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        file.map(|(_, file)| file.as_str())
    }

    /// A built-in board, or else the board file at `name`.
    pub fn find(&self, name: &str) -> Result<Board, Refusal> {
        read::board(self, name).map_err(Refusal::from)
    }

    pub(super) fn unknown(&self, name: &str, place: Place) -> Diagnostic {
        let message = format!("there is no board or file {name:?}");
        Diagnostic::unreadable(place, message, suggest(name, self.names()))
    }
}
