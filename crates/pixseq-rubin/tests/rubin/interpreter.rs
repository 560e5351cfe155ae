//! What the outputs do as a main runs, straight from the file's text. It shares no code with pixseq,
//! and reads only files that have no mistakes.

use std::collections::BTreeMap;

/// The level of each output bit, and for how many ticks.
pub type Slice = (u32, u64);

#[derive(Clone, Default)]
pub struct Program {
    /// Each constant and pointer as it is written, with an `@` before a pointer's name. A test may
    /// change them.
    pub values: BTreeMap<String, String>,
    pub clocks: BTreeMap<String, u32>,
    /// For each function: the length of each slice as it is written, and its levels.
    functions: BTreeMap<String, Vec<(String, u32)>>,
    /// The words of each call of each routine, under its section and its name.
    routines: BTreeMap<(String, String), Vec<Vec<String>>>,
}

/// When the host's commands take effect, in ticks from the main's start. Each acts on a pass that
/// ends then or later.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub steps: Vec<u64>,
    pub stop: Option<u64>,
}

#[derive(Default)]
pub struct Played {
    pub slices: Vec<Slice>,
    pub ticks: u64,
    pub is_stopped: bool,
}

/// More slices than the caller has allowed.
pub struct TooLong;

impl Program {
    pub fn new(text: &str) -> Self {
        let (mut program, mut section, mut name) = (Self::default(), "", String::new());
        let mut columns: Vec<u32> = Vec::new();
        for line in text.lines() {
            let line = line.split('#').next().unwrap().trim();
            let words = line.split(|it: char| it.is_whitespace() || ":=,()".contains(it));
            let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
            let Some((&first, rest)) = words.split_first() else { continue };
            match (section, first) {
                _ if first.starts_with('[') => section = first,
                ("[constants]", _) => drop(program.values.insert(first.to_owned(), rest.concat())),
                ("[clocks]", _) => {
                    program.clocks.extend([(first.to_owned(), rest[0].parse().unwrap())])
                }
                ("[pointers]", _) => {
                    drop(program.values.insert(format!("@{}", rest[0]), rest[1].to_owned()))
                }
                ("[functions]", "clocks") => {
                    columns = rest.iter().map(|it| program.clocks[*it]).collect()
                }
                ("[functions]", "slices") | (_, "RTS" | "END") => {}
                ("[functions]", "constants") => {
                    for (pair, slice) in
                        rest.chunks(2).flat_map(|it| (0..16).map(move |slice| (it, slice)))
                    {
                        let bit = 1 << program.clocks[pair[0]];
                        if let Some((_, levels)) =
                            program.functions.get_mut(&name).unwrap().get_mut(slice)
                        {
                            *levels = *levels & !bit | if pair[1] == "1" { bit } else { 0 };
                        }
                    }
                }
                ("[functions]", _) if line.contains('=') => {
                    let (length, bits) = words.split_at(words.len() - columns.len());
                    let levels = bits
                        .iter()
                        .zip(&columns)
                        .map(|(level, bit)| u32::from(*level == "1") << bit);
                    program.functions.get_mut(&name).unwrap().push((length.concat(), levels.sum()));
                }
                (_, "CALL" | "JSR") => {
                    let calls =
                        program.routines.get_mut(&(section.to_owned(), name.clone())).unwrap();
                    calls.push(words.iter().map(|word| (*word).to_owned()).collect());
                }
                _ => {
                    name = first.to_owned();
                    match section {
                        "[functions]" => drop(program.functions.insert(name.clone(), Vec::new())),
                        _ => drop(
                            program.routines.insert((section.to_owned(), name.clone()), Vec::new()),
                        ),
                    }
                }
            }
        }
        program
    }

    /// What `word` stands for, if it is a constant or a pointer, and otherwise `word`.
    fn value<'a>(&'a self, word: &'a str) -> &'a str {
        self.values.get(word).map_or(word, String::as_str)
    }

    fn ticks(&self, length: &str) -> u64 {
        let nanoseconds = |text: &str| {
            let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap());
            let power = ["ns", "us", "ms", "s"].iter().position(|known| *known == unit).unwrap();
            number.parse::<u64>().unwrap() * 1000_u64.pow(power as u32)
        };
        nanoseconds(self.value(length))
            / self.values.get("clockperiod").map_or(10, |it| nanoseconds(it))
    }

    /// The levels between mains.
    pub fn idle(&self) -> u32 {
        self.functions["Default"][0].1
    }

    /// Runs `main`, for up to `most` slices.
    pub fn run(&self, main: &str, host: &Host, most: usize) -> Result<Played, TooLong> {
        let mut run =
            Run { program: self, host: host.clone(), most, played: Played::default(), calls: 0 };
        run.routine("[mains]", main)?;
        if !run.played.is_stopped {
            run.function("Default")?;
        }
        Ok(run.played)
    }
}

struct Run<'a> {
    program: &'a Program,
    host: Host,
    most: usize,
    calls: usize,
    played: Played,
}

impl Run<'_> {
    fn function(&mut self, name: &str) -> Result<(), TooLong> {
        for (length, levels) in &self.program.functions[name] {
            let ticks = self.program.ticks(length);
            self.played.slices.push((*levels, ticks));
            self.played.ticks += ticks;
        }
        if self.played.slices.len() > self.most { Err(TooLong) } else { Ok(()) }
    }

    fn routine(&mut self, section: &str, name: &str) -> Result<(), TooLong> {
        let program = self.program;
        self.calls += 1;
        if self.calls > 100 * self.most {
            return Err(TooLong);
        }
        for call in &program.routines[&(section.to_owned(), name.to_owned())] {
            let target = if call[1].starts_with('@') { program.value(&call[1]) } else { &call[1] };
            let count = call.get(3).map_or("1", |count| program.value(count));
            if count == "infinity" && !self.played.is_stopped {
                self.endless(target)?;
            }
            for _ in 0..count.parse().unwrap_or(0) {
                match &*call[0] {
                    _ if self.played.is_stopped => break,
                    "CALL" => self.function(target)?,
                    _ => self.routine("[subroutines]", target)?,
                }
            }
        }
        Ok(())
    }

    fn endless(&mut self, function: &str) -> Result<(), TooLong> {
        loop {
            self.played.is_stopped = self.host.stop.is_some_and(|stop| stop <= self.played.ticks);
            if self.played.is_stopped {
                return Ok(());
            }
            self.function(function)?;
            let has_come = |at: &u64| *at <= self.played.ticks;
            if self.host.steps.first().is_some_and(has_come)
                && !self.host.stop.as_ref().is_some_and(has_come)
            {
                self.host.steps.remove(0);
                return Ok(());
            }
        }
    }
}
