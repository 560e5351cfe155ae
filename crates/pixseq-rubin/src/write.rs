//! Writes the description, in the order of the file and with its comments.

use std::collections::BTreeSet;

use pixseq_described::is_layout;

use crate::exposure::Exposures;
use crate::images::Marks;
use crate::lines::Comments;
use crate::names::{self, Names};
use crate::pins::Pin;
use crate::syntax::*;
use crate::targets::Targets;

/// A longer comment stays a comment, and does not become an `about`.
const LONGEST_ABOUT: usize = 200;
const INDENT: &str = "    ";

pub(crate) struct Writer<'a> {
    pub file: &'a File<'a>,
    pub targets: &'a Targets<'a>,
    pub names: &'a Names<'a>,
    pub pins: &'a [Pin<'a>],
    pub marks: &'a Marks<'a>,
}

/// `text` without the characters that could end a line, or change how one is shown.
fn plain(text: &str) -> String {
    text.replace(is_layout, " ")
}

fn quoted(text: &str) -> String {
    toml_edit::Value::from(plain(text)).to_string()
}

/// `text` as a comment. A space keeps it from being a directive to an editor, as `#:schema` is.
fn comment(text: &str) -> String {
    let space = if text.starts_with([' ', '\t', '#']) { "" } else { " " };
    format!("#{space}{}", plain(text)).trim_end().to_owned()
}

fn comment_lines<'a>(indent: &str, comments: impl IntoIterator<Item = &'a str>) -> String {
    comments.into_iter().map(|text| format!("{indent}{}\n", comment(text))).collect()
}

/// The line `text`, with its `comments`.
fn line(indent: &str, text: &str, comments: &Comments<'_>) -> String {
    let beside = comments.beside.map_or(String::new(), |beside| format!("  {}", comment(beside)));
    format!("{}{indent}{text}{beside}\n", comment_lines(indent, comments.above.iter().copied()))
}

fn table(keys: impl IntoIterator<Item = String>) -> String {
    match Vec::from_iter(keys).join(", ") {
        keys if keys.is_empty() => "{}".to_owned(),
        keys => format!("{{ {keys} }}"),
    }
}

/// The comment beside a line, if it can be an `about`.
fn about<'a>(comments: &Comments<'a>) -> Option<&'a str> {
    let text = comments.beside.map(|text| text.trim_start_matches('#').trim());
    text.filter(|text| (1..=LONGEST_ABOUT).contains(&text.len()))
}

/// The line `name = { keys }`, where the comment beside it becomes the key `about`.
fn described(name: &str, mut keys: Vec<String>, comments: &Comments<'_>) -> String {
    let about = about(comments);
    keys.extend(about.map(|text| format!("about = {}", quoted(text))));
    let beside = comments.beside.filter(|_| about.is_none());
    line("", &format!("{name} = {}", table(keys)), &Comments { beside, ..comments.clone() })
}

/// A line that gives the name in the file, if the description has another.
fn renamed(own: &str, name: &str) -> String {
    if own == name { String::new() } else { format!("# The file calls this {own}.\n") }
}

impl<'a> Writer<'a> {
    /// The whole text. It extends `base`, if there is one.
    pub fn description(&self, base: Option<&str>) -> String {
        let (file, path) = (self.file, self.file.source.name);
        let file_name =
            std::path::Path::new(path).file_name().unwrap_or_default().to_string_lossy();
        let mut text = comment_lines("", file.constants.comments.above.iter().copied());
        text += &format!("format = 1\nname = {}\n", quoted(&names::of_description(path)));
        text += &format!("title = {}\n", quoted(&format!("Imported from {file_name}")));
        if let Some(base) = base {
            text += &format!("base = {}\nreplaces = \"drive\"\n", quoted(base));
        }
        let hertz = (SECOND / file.tick()).max(1);
        text += &format!("clock = \"{} MHz\"\n", hertz as f64 / 1e6);
        text += "calls = \"shared\"\n";
        text += &self.pin_table(base.is_some());
        text += &self.quantities();
        text += &format!("\n{}", line("", "[waveforms]", &file.functions.comments));
        text += &self.idle();
        text.extend(file.functions.iter().map(|function| self.waveform(function)));
        text += &format!("\n{}", line("", "[sequences]", &file.subroutines.comments));
        for subroutine in file.subroutines.iter() {
            text += &self.sequence(
                subroutine,
                self.names.of((Kind::Subroutine, subroutine.name)),
                false,
            );
        }
        text += &format!("\n{}", comment_lines("", file.mains.comments.all()));
        text += "# The mains. Each ends as END does, with one pass of Default.\n";
        text.extend(
            file.mains.iter().map(|main| self.sequence(main, &self.names.mains[main.name], true)),
        );
        text += &self.modes(base.is_some());
        text + &comment_lines("", file.closing.iter().copied())
    }

    fn modes(&self, is_joined: bool) -> String {
        let mut exposures = Exposures::new(self.file, self.targets, self.names, self.pins);
        let mode = |main: &'a Entry<'a, Routine<'a>>| {
            let own = format!("The main {:.LONGEST_ABOUT$}", main.name);
            let mut keys =
                vec![format!("about = {}", quoted(about(&main.comments).unwrap_or(&own)))];
            let calls = &main.value.calls;
            if is_joined && calls.iter().any(|call| self.marks.is_of_image(call)) {
                keys.push(match exposures.as_mut().and_then(|it| it.of_main(calls, self.marks)) {
                    Some(exposure) if exposure.is_empty() => "shows = \"dark\"".to_owned(),
                    Some(exposure) => format!("exposure = {}", quoted(&exposure)),
                    None => "shows = \"other\"".to_owned(),
                });
            }
            format!("{} = {}\n", self.names.mains[main.name], table(keys))
        };
        format!("\n[modes]\n{}", String::from_iter(self.file.mains.iter().map(mode)))
    }

    fn pin_table(&self, is_joined: bool) -> String {
        let mut text = format!("\n{}", line("", "[pins]", &self.file.clocks.comments));
        for clock in self.file.clocks.iter() {
            let pins = Vec::from_iter(self.pins.iter().filter(|pin| pin.clock == Some(clock.name)));
            if let [Pin { port, own_name: Some(name), .. }] = pins[..] {
                let mut keys = vec![format!("name = \"{name}\"")];
                keys.extend(is_joined.then(|| "role = \"board\"".to_owned()));
                text += &renamed(clock.name, name);
                text += &described(port, keys, &clock.comments);
            } else {
                let driven = pins.iter().map(|pin| {
                    format!("{}{}", pin.port, if pin.is_inverted { " (inverted)" } else { "" })
                });
                let words =
                    format!("# {} drives {}.", clock.name, Vec::from_iter(driven).join(", "));
                text += &line("", &words, &clock.comments);
            }
        }
        text
    }

    /// The constants and the pointers that some main may come to use. The flag tells of a pointer.
    fn used(&self) -> BTreeSet<(bool, &'a str)> {
        let played = self.targets.played();
        let functions =
            self.file.functions.iter().filter(|it| played.contains(&(Kind::Function, it.name)));
        let lengths =
            functions.flat_map(|it| &it.value.slices).filter_map(|slice| match slice.length {
                Length::Constant(name) => Some((false, name)),
                Length::Literal(_) => None,
            });
        let calls = played.iter().flat_map(|&callee| self.targets.calls(callee));
        let calls = calls.chain(self.file.mains.iter().flat_map(|main| &main.value.calls));
        let counts = calls.filter_map(|call| match call.count {
            Count::Constant(name) => Some((false, name)),
            Count::Pointer(name) => Some((true, name)),
            _ => None,
        });
        lengths.chain(counts).collect()
    }

    /// `[parameters]`, and `[values]` for those that would change nothing.
    fn quantities(&self) -> String {
        let (file, used) = (self.file, self.used());
        let heading = Comments { above: Vec::new(), ..file.constants.comments.clone() };
        let (mut parameters, mut values) = (line("", "[parameters]", &heading), String::new());
        for Entry { name: own, comments, value } in file.constants.iter() {
            let name = &self.names.constants[own];
            let (value, rounding) = match *value {
                Constant::Count(count) => (count.to_string(), String::new()),
                Constant::Duration(duration) => self.duration(duration, ""),
            };
            let notes = renamed(own, name) + &rounding;
            match used.contains(&(false, own)) {
                true => {
                    parameters +=
                        &(notes + &described(name, vec![format!("default = {value}")], comments))
                }
                false => values += &(notes + &line("", &format!("{name} = {value}"), comments)),
            }
        }
        parameters += &format!("\n{}", comment_lines("", file.pointers.comments.all()));
        for Entry { name: own, comments, value } in file.pointers.iter() {
            let name = &self.names.pointers[own];
            let keys = match *value {
                Pointer::Count(_, count) if !used.contains(&(true, own)) => {
                    values +=
                        &(renamed(own, name) + &line("", &format!("{name} = {count}"), comments));
                    continue;
                }
                Pointer::Count(kind, count) => {
                    let most = Some(kind.most_repeats()).filter(|most| count <= *most);
                    let most = most.map(|most| format!("max = {most}"));
                    [format!("default = {count}")].into_iter().chain(most).collect()
                }
                Pointer::Target(kind, _) => {
                    let choices = self.targets.choices(own).iter();
                    let choices =
                        Vec::from_iter(choices.map(|it| quoted(self.names.of((kind, it)))));
                    vec![
                        format!("default = {}", choices[0]),
                        format!("plays = [{}]", choices.join(", ")),
                    ]
                }
            };
            parameters += &(renamed(own, name) + &described(name, keys, comments));
        }
        if !values.is_empty() {
            values = format!("\n# No main uses these.\n[values]\n{values}");
        }
        format!("\n{}\n{values}", parameters.trim_end())
    }

    /// `duration` rounded down to whole ticks, and a line that says so if that changes it.
    fn duration(&self, duration: Duration<'_>, indent: &str) -> (String, String) {
        let Duration { number, unit, nanoseconds, .. } = duration;
        match nanoseconds % self.file.tick() {
            0 => (format!("\"{number} {unit}\""), String::new()),
            rest => (
                format!("\"{} ns\"", nanoseconds - rest),
                format!("{indent}# Rounded down to whole ticks from {number} {unit}.\n"),
            ),
        }
    }

    /// The keys that give each pin that `is_chosen` its level in `slice`.
    fn levels(
        &self,
        function: &Function<'_>,
        slice: &Slice<'_>,
        is_chosen: impl Fn(&Pin<'_>) -> bool,
    ) -> Vec<String> {
        // The function's own columns come first, so that they line up from slice to slice.
        let column = |pin: &&Pin<'_>| function.columns.iter().position(|it| pin.clock == Some(it));
        let mut pins = Vec::from_iter(self.pins.iter().filter(|pin| is_chosen(pin)));
        pins.sort_by_key(|pin| column(pin).unwrap_or(usize::MAX));

        pins.into_iter()
            .map(|pin| format!("{} = {}", pin.port, u8::from(pin.level(function, slice))))
            .collect()
    }

    fn idle(&self) -> String {
        let default = &self.file.functions[0].value;
        let levels = self.levels(default, &default.slices[0], |_| true);
        let step = table(["for = \"1 tick\"".to_owned()].into_iter().chain(levels));
        format!(
            "# Between mains, the pins rest as in the first slice of Default.\nidle = [{step}]\n"
        )
    }

    fn waveform(&self, entry: &Entry<'a, Function<'a>>) -> String {
        let (name, function) = (self.names.of((Kind::Function, entry.name)), &entry.value);
        let mut text = format!("\n{}", renamed(entry.name, name));
        text += &line("", &format!("{name} = ["), &entry.comments);
        text += &comment_lines(INDENT, function.opening.iter().copied());
        for (index, slice) in function.slices.iter().enumerate() {
            let (length, rounding) = match slice.length {
                Length::Literal(duration) => self.duration(duration, INDENT),
                Length::Constant(constant) => {
                    (quoted(&self.names.constants[constant]), String::new())
                }
            };
            let mut keys = vec![format!("for = {length}")];
            // No level carries over from another function, so the first slice sets every clock.
            keys.extend(self.levels(function, slice, |pin| {
                pin.clock.is_some_and(|clock| index == 0 || function.columns.contains(&clock))
            }));
            keys.extend(
                self.marks.is_sample(entry.name, index).then(|| "sample = \"video\"".to_owned()),
            );
            text += &(rounding + &line(INDENT, &format!("{},", table(keys)), &slice.comments));
        }
        text + &comment_lines(INDENT, function.closing.iter().copied()) + "]\n"
    }

    fn sequence(&self, entry: &Entry<'a, Routine<'a>>, name: &str, is_main: bool) -> String {
        let Routine { calls, closing } = &entry.value;
        let mut text = format!("\n{}", renamed(entry.name, name));
        text += &line("", &format!("{name} = ["), &entry.comments);
        text.extend(
            calls.iter().map(|call| line(INDENT, &format!("{},", self.call(call)), &call.comments)),
        );
        let default = self.names.of((Kind::Function, DEFAULT));
        let samples = (0..self.file.functions[0].value.slices.len())
            .any(|it| self.marks.is_sample(DEFAULT, it));
        text += &match () {
            () if is_main && samples => {
                line(INDENT, &format!("{{ play = \"{default}\", capture = false }},"), closing)
            }
            () if is_main => line(INDENT, &format!("\"{default}\","), closing),
            () if calls.is_empty() => {
                line(INDENT, &format!("{{ play = \"{default}\", times = 0 }},"), closing)
            }
            () => comment_lines(INDENT, closing.all()),
        };
        text + "]\n"
    }

    fn call(&self, call: &Call<'a>) -> String {
        let (key, target) = match call.is_indirect {
            true => ("choose", quoted(&self.names.pointers[call.target])),
            false => ("play", quoted(self.names.of((call.kind, call.target)))),
        };
        let times = match call.count {
            Count::Once => None,
            Count::Literal(count, _) => Some(count.to_string()),
            Count::Constant(name) => Some(quoted(&self.names.constants[name])),
            Count::Pointer(name) => Some(quoted(&self.names.pointers[name])),
            Count::Infinity => Some(quoted("until trigger")),
        };
        let mut keys = vec![format!("{key} = {target}")];
        keys.extend(times.map(|times| format!("times = {times}")));
        keys.extend(self.marks.is_line(call).then(|| "line = true".to_owned()));
        keys.extend(self.marks.is_outside(call).then(|| "capture = false".to_owned()));
        if keys.len() == 1 && !call.is_indirect { target } else { table(keys) }
    }
}
