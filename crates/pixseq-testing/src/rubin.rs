//! Seeded random sequence files in the Rubin Observatory's format.
//!
//! Each has as many of everything as the largest of that observatory's 493 published files.

use rand::prelude::*;

const CLOCKS: [&str; 18] = [
    "RU", "RD", "RST", "CL", "S1", "S2", "S3", "RG", "P1", "P2", "P3", "P4", "TRG", "SOI", "EOI",
    "SHU", "SYNC", "PAT",
];
/// The first is `Default`.
pub const FUNCTIONS: usize = 15;
const SLICES: usize = 132;
const MOST_SLICES: usize = 16;
/// How many subroutines call no other, how many call those, and how many call those in turn.
const SUBROUTINES: [usize; 3] = [8, 6, 4];
/// They are called `Main0` and so on.
pub const MAINS: usize = 19;
const CALLS: usize = 100;
/// The constants `Time0`, ... and `Count0`, ... With `clockperiod` there are 25.
pub const TIMES: usize = 18;
/// See [`TIMES`].
pub const COUNTS: usize = 6;
/// The pointers `Calls0`, ... that count a function's passes, and `Jumps0`, ... for a subroutine's.
pub const REPEATS: [(&str, usize); 2] = [("Calls", 13), ("Jumps", 12)];
/// The pointers `Function0`, ... and as many `Subroutine0`, ... that choose a target.
pub const TARGETS: usize = 3;

/// A count in which 0, 1 and 2 are the usual ones.
pub fn count(rng: &mut StdRng) -> u64 {
    *[0, 0, 1, 1, 1, 2, 2, 3, 5].choose(rng).unwrap()
}

/// A number of ticks, of which one is the usual.
pub fn ticks(rng: &mut StdRng) -> u64 {
    *[1, 1, 1, 1, 2, 2, 3, 4, 18, 475].choose(rng).unwrap()
}

/// The name of the function at `index`.
pub fn function(index: usize) -> String {
    if index == 0 { "Default".to_owned() } else { format!("Wave{index}") }
}

struct Author<'a> {
    rng: &'a mut StdRng,
    lines: Vec<String>,
    /// Names that have yet to be used, so that none is left out: times, counts, and the pointers of
    /// each kind.
    unused: [Vec<String>; 6],
}

/// A file for `rng`.
pub fn file(rng: &mut StdRng) -> String {
    let names =
        |stem: &str, count| Vec::from_iter((0..count).map(|index| format!("{stem}{index}")));
    let unused = [
        names("Time", TIMES),
        names("Count", COUNTS),
        names("@Calls", REPEATS[0].1),
        names("@Jumps", REPEATS[1].1),
        names("@Function", TARGETS),
        names("@Subroutine", TARGETS),
    ];
    let mut author = Author { rng, lines: Vec::new(), unused };
    author.declarations();
    author.functions();
    author.routines();
    let Author { rng, lines, .. } = author;
    let ending = *["\n", "\r\n"].choose(rng).unwrap();
    lines.join(ending) + if rng.random() { ending } else { "" }
}

impl Author<'_> {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.random_ratio(percent, 100)
    }

    /// Adds `text`, with its `~` as any amount of space.
    fn line(&mut self, text: &str) {
        let mut space = || *["", " ", " ", "  ", "\t"].choose(self.rng).unwrap();
        let mut line = String::from_iter(text.split('~').flat_map(|part| [space(), part]));
        if self.chance(15) {
            line += " # a comment, with = and : and \"CALL\"";
        }
        self.lines.push(line);
        if self.chance(5) {
            self.lines.push((*["", "#", "  # END"].choose(self.rng).unwrap()).to_owned());
        }
    }

    /// Some are not whole ticks.
    fn duration(&mut self) -> String {
        let extra = if self.chance(10) { self.rng.random_range(1..10) } else { 0 };
        format!("{}~ns", 10 * ticks(self.rng) + extra)
    }

    fn declarations(&mut self) {
        self.line("[constants]");
        self.line("clockperiod~:~10~ns");
        for index in 0..TIMES {
            let duration = if index == 0 { "500~ms".to_owned() } else { self.duration() };
            self.line(&format!("Time{index}~:~{duration}"));
        }
        for index in 0..COUNTS {
            let count = count(self.rng);
            self.line(&format!("Count{index}~:~{count}"));
        }
        self.line("[clocks]");
        CLOCKS.iter().enumerate().for_each(|(bit, name)| self.line(&format!("{name}~:~{bit}")));
        self.line("[pointers]");
        for ((stem, pointers), (keyword, most)) in
            REPEATS.into_iter().zip([("FUNC", 4_500_000), ("SUBR", 10_000)])
        {
            for index in 0..pointers {
                let count = if index == 0 { most } else { count(self.rng) };
                self.line(&format!("REP_{keyword} {stem}{index} ~{count}"));
            }
        }
        for index in 0..TARGETS {
            let target = function(self.rng.random_range(0..FUNCTIONS));
            self.line(&format!("PTR_FUNC Function{index} {target}"));
            let target = self.rng.random_range(0..SUBROUTINES[0]);
            self.line(&format!("PTR_SUBR Subroutine{index} Sub{target}"));
        }
    }

    fn functions(&mut self) {
        // One function has the most slices, and two have only one.
        let mut sizes =
            [vec![*[1, 2, 7].choose(self.rng).unwrap(), MOST_SLICES], vec![1; FUNCTIONS - 2]]
                .concat();
        while sizes.iter().sum::<usize>() < SLICES {
            let size = &mut sizes[self.rng.random_range(4..FUNCTIONS)];
            *size = MOST_SLICES.min(*size + 1);
        }
        self.line("[functions]");
        for (index, size) in sizes.into_iter().enumerate() {
            self.line(&format!("{}~:", function(index)));
            let mut clocks = CLOCKS.to_vec();
            clocks.shuffle(self.rng);
            let (columns, others) = clocks.split_at(self.rng.random_range(1..12));
            self.line(&format!("clocks~:~{}", columns.join("~,~")));
            self.line("slices~:");
            for _ in 0..size {
                let length = match self.rng.random_range(0..20) {
                    0..4 if !self.unused[0].is_empty() => self.unused[0].remove(0),
                    0..7 => format!("Time{}", self.rng.random_range(1..TIMES)),
                    7 => format!("{}~us", self.rng.random_range(1..900)),
                    _ => self.duration(),
                };
                let bits =
                    Vec::from_iter(columns.iter().map(|_| self.rng.random_range(0..2).to_string()));
                let comma = if self.chance(5) { "~," } else { "" };
                self.line(&format!("{length}~=~{}{comma}", bits.join("~,~")));
            }
            let held = others[..self.rng.random_range(0..4)].iter();
            let held = Vec::from_iter(
                held.map(|clock| format!("{clock}~=~{}", self.rng.random_range(0..2))),
            );
            if !held.is_empty() {
                self.line(&format!("constants~:~{}", held.join("~,~")));
            }
        }
    }

    fn routines(&mut self) {
        let subroutines: usize = SUBROUTINES.iter().sum();
        let mut sizes = vec![1; subroutines + MAINS];
        // Real files have a few long routines among many short ones.
        let long = self.rng.random_range(0..sizes.len());
        while sizes.iter().sum::<usize>() < CALLS {
            let any = self.rng.random_range(0..sizes.len());
            sizes[if self.chance(20) { long } else { any }] += 1;
        }
        self.line("[subroutines]");
        let mut below = 0;
        for (depth, count) in SUBROUTINES.into_iter().enumerate() {
            for (index, &size) in sizes.iter().enumerate().skip(below).take(count) {
                self.line(&format!("Sub{index}~:"));
                let nearest = below - SUBROUTINES[..depth].last().unwrap_or(&0)..below;
                (0..size).for_each(|call| {
                    self.call(if call == 0 { nearest.clone() } else { 0..below }, call == 0, false)
                });
                self.line("RTS");
            }
            below += count;
        }
        self.line("[mains]");
        for index in 0..MAINS {
            self.line(&format!("Main{index}~:"));
            // Each subroutine is played by some main.
            let own = index % subroutines..index % subroutines + 1;
            let jump = self.rng.random_range(0..sizes[subroutines + index]);
            for call in 0..sizes[subroutines + index] {
                self.call(if call == jump { own.clone() } else { 0..below }, call == jump, true);
            }
            self.line("END");
        }
    }

    /// A call of a function, or of one of `subroutines`. If there are any, it `must_jump` to one.
    fn call(&mut self, subroutines: std::ops::Range<usize>, must_jump: bool, is_in_main: bool) {
        let jumps = !subroutines.is_empty() && (must_jump || self.chance(30));
        let kind = usize::from(jumps);
        let target = match self.rng.random_range(0..10) {
            0..5 if !(jumps && must_jump || self.unused[4 + kind].is_empty()) => {
                self.unused[4 + kind].remove(0)
            }
            0 if !(jumps && must_jump) => format!(
                "@{}{}",
                ["Function", "Subroutine"][kind],
                self.rng.random_range(0..TARGETS)
            ),
            _ if jumps => format!("Sub{}", self.rng.random_range(subroutines)),
            _ => function(self.rng.random_range(0..FUNCTIONS)),
        };
        let count = match self.rng.random_range(0..40) {
            0..12 if is_in_main && !jumps => "infinity".to_owned(),
            0..26 if !self.unused[2 + kind].is_empty() => self.unused[2 + kind].remove(0),
            0..26 if !self.unused[1].is_empty() => self.unused[1].remove(0),
            0..8 => format!("@{}{}", REPEATS[kind].0, self.rng.random_range(0..REPEATS[kind].1)),
            8..10 => format!("Count{}", self.rng.random_range(0..COUNTS)),
            10 if !jumps => "81920".to_owned(),
            10..18 => count(self.rng).to_string(),
            _ => String::new(),
        };
        let repeat = if count.is_empty() { count } else { format!(" ~repeat({count})") };
        self.line(&format!("{} ~{target}{repeat}", ["CALL", "JSR"][kind]));
    }
}
