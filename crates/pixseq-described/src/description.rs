//! A description, with all its parts read and checked.

use pixseq_rules::RuleBook;
use pixseq_spec::{Facts, Mode};

use crate::array::Array;
use crate::array::counts::Count;
use crate::drive::{self, Drive};
use crate::expression::Name;
use crate::file::{Node, Result};
use crate::model::Charge;
use crate::quantities::Quantities;
use crate::rules::Rules;
use crate::{facts, plan, rtl, wiring};

/// The keys at the top that belong to neither the drive nor the rules.
const KEYS: &[&str] = &[
    "format",
    "name",
    "base",
    "replaces",
    "title",
    "datasheet",
    "caveat",
    "id",
    "clock",
    "level",
    "pins",
    "array",
    "charge",
    "wiring",
];

pub(crate) struct Description {
    /// The whole file, with its bases merged in.
    pub file: Node,
    pub facts: Facts,
    pub id: [u8; 4],
    /// The default of the key `clock`, if the description has its own.
    pub clock: Option<String>,
    pub array: Array,
    pub quantities: Quantities,
    pub drive: Option<Drive>,
    pub rules: Rules,
    pub charge: Option<Charge>,
    /// Planning refuses a waveform that breaks a rule, and the rules bound the registers.
    pub is_checked: bool,
    /// The `KEY=VALUE` changes that shorten the generated bench's run.
    pub brief_bench: Vec<String>,
}

impl Description {
    pub fn read(file: Node) -> Result<Self> {
        file.allow(&[KEYS, drive::TABLES, RuleBook::KEYS].concat())?;
        let array = Array::read(file.get("array"))?;
        let mut facts = facts::read(&file, &array)?;
        facts.wiring = wiring::read(&file, &facts)?;
        let rules = Rules::read(&file, &facts)?;
        let charge = Charge::read(&file, &facts, &array)?;
        let assumed = charge.as_ref().and_then(|charge| charge.figures.caveat());
        facts.caveat = facts.caveat.into_iter().chain(assumed).reduce(|all, it| all + " " + &it);
        let quantities = Quantities::read(&file, array.is_area())?;
        let drive = drive::read(&file, &facts, &quantities)?;
        facts.intervals = plan::intervals(&quantities);
        facts.modes = match &drive {
            Some(drive) => drive.modes.iter().map(|it| Mode::new(&it.name, &it.about)).collect(),
            None => vec![Mode::new("none", "The description has no drive")],
        };
        Ok(Self {
            id: facts::id(&file)?,
            clock: file.get("clock").map(facts::clock).transpose()?,
            brief_bench: rtl::bench::brief(&quantities),
            file,
            facts,
            array,
            quantities,
            drive,
            rules,
            charge,
            is_checked: true,
        })
    }

    /// Whether a length or a count of the drive may depend on `count`.
    pub fn follows(&self, count: Count) -> bool {
        let mut amounts = self.drive.iter().flat_map(|drive| &drive.amounts);
        amounts.any(|amount| self.quantities.involves(&amount.expression, Name::Count(count)))
    }

    /// The drive, or the error for a command that needs one.
    pub fn drive(&self) -> Result<&Drive> {
        let fix = "add [waveforms] and [sequences]; `pixseq init --describe linear` shows how";
        self.drive.as_ref().ok_or_else(|| self.file.error("the description has no drive", fix))
    }
}
