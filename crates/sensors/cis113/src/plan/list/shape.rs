//! From the numbers in a list to a rectangle on the array.

use pixseq_plan::Severity;
use pixseq_spec::{Facts, Window, number};

/// What is wrong with a line, and the fix.
pub(super) type Problem = (Severity, String, String);

pub(super) fn unreadable(message: String, fix: &str) -> Problem {
    (Severity::Unreadable, message, fix.to_owned())
}

/// What a region's position stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    /// Its first pixel, from zero.
    Corner,
    /// Its centre, where the middle of the array's first pixel is at this number.
    Centre(u8),
}

impl Anchor {
    /// The value of `text`, which is called `key`. A spreadsheet's numbers `may_be_grouped` in thousands.
    pub fn number(self, key: &str, text: &str, may_be_grouped: bool) -> Result<f64, Problem> {
        let problem = match text.as_bytes() {
            [] => "is missing",
            // A number such as 1.234 is ambiguous: its point may mark decimals or thousands.
            [b'1'..=b'4', mark @ (b'.' | b','), rest @ ..]
                if (may_be_grouped || *mark == b',')
                    && rest.len() == 3
                    && rest.iter().all(u8::is_ascii_digit) =>
            {
                "could be ones or thousands"
            }
            // Any other number is too large to be thousands.
            _ => match number(&text.replace(',', ".")) {
                Ok(value) if self != Self::Corner || value.fract() == 0.0 => return Ok(value),
                _ if self == Self::Corner => "is not a whole number",
                _ => "is not a number",
            },
        };
        let message = format!("{key} = \"{}\" {problem}", text.escape_debug());
        Err(unreadable(message, "write pixels, with no mark for thousands"))
    }

    /// The rectangle that x, y, width and height give. Each is a key and its value.
    pub fn window(self, values: [(&str, f64); 4], sensor: &Facts) -> Result<Window, Problem> {
        let (x, width) = self.extent([values[0], values[2]], "column", sensor.width)?;
        let (y, height) = self.extent([values[1], values[3]], "row", sensor.height)?;
        Ok(Window { x, y, width, height })
    }

    /// A box around a centre takes the pixels whose middles are in it, or on its lower edge.
    fn extent(
        self,
        values: [(&str, f64); 2],
        unit: &str,
        array: u32,
    ) -> Result<(u32, u32), Problem> {
        let [(at_key, at), (size_key, size)] = values;
        if size < 1.0 {
            let message = format!("{size_key} = {size} is below the limit of 1");
            return Err((Severity::Limit, message, "use 1 or more, or remove the line".to_owned()));
        }
        let (edge, meaning) = match self {
            Self::Corner => (at, format!("first {unit}, from zero")),
            Self::Centre(origin) => {
                (at - f64::from(origin) - size / 2.0, format!("centre, from {origin}"))
            }
        };
        // Sums of decimals are not exact, and must not tip an edge over a pixel's middle.
        let [first, beyond] = [edge, edge + size].map(|edge| (edge - 1e-9).ceil() as i64);
        if first < 0 || beyond > array.into() {
            let message = format!(
                "{at_key} = {at} and {size_key} = {size} cover {unit}s {first} to {}, off the array, which has 0 to {}",
                beyond - 1,
                array - 1
            );
            return Err((
                Severity::Limit,
                message,
                format!("move or shrink it; {at_key} is its {meaning}"),
            ));
        }
        Ok((first as u32, (beyond - first).max(1) as u32))
    }
}
