//! What a frame's header says of the settings that the frame was taken with.
//!
//! The board does not interpret a label. It is built with one, and whoever changes the settings
//! writes another, which the same commit makes current.

use anyhow::{Result, ensure};
use pixseq_plan::timekeeping::Stamps;
use pixseq_plan::{Plan, Trigger};
use pixseq_sim::{Area, Axis, ColourLines, Design, Geometry, Margins, Outlet};
use pixseq_spec::{Hertz, Ticks, Window};

use crate::Format;
use crate::protocol::{HEADER_BYTES, LABEL_BYTES, STAMPS_BYTES};

/// The version of the layout, in the label's last byte.
const VERSION: u8 = 1;
const MODE_BYTES: usize = 16;
const TIME_BYTES: usize = 6;

/// A frame's times. One that does not apply is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Times {
    /// Of each row.
    pub exposure: Ticks,
    /// From one frame to the next. With a trigger it is the planned spacing.
    pub period: Ticks,
    /// Of the longest row.
    pub row: Ticks,
    /// Of all rows.
    pub readout: Ticks,
    /// From the end of the first row's exposure to the end of the last row's.
    pub skew: Ticks,
    /// From one line of a line sensor to the next.
    pub line: Ticks,
    /// The exposures of red, green and blue.
    pub colours: [Ticks; 3],
}

/// What a frame gives a link to carry. For cut-outs, the beats and the tags are upper bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traffic {
    /// Pixels, without those of a reset frame.
    pub pixels: u32,
    /// Beats, without those of a reset frame.
    pub beats: u32,
    /// The beats whose position does not follow from the beat before.
    pub tags: u32,
    /// From one beat of a line to the next.
    pub beat: Ticks,
}

/// The description of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The four characters of the register `sensor`.
    pub sensor: [u8; 4],
    /// The clock whose ticks the times count.
    pub clock: Hertz,
    /// How its lines become a picture.
    pub geometry: Geometry,
    /// Bits in a code.
    pub bits: u32,
    /// The most pixels in a beat.
    pub lanes: u32,
    /// The code for no signal.
    pub black_level: u32,
    /// As many lines of reset levels come first, which are to be subtracted.
    pub has_reset_frame: bool,
    /// It is made of regions, and not of one window.
    pub has_cutouts: bool,
    /// It waits for a trigger, or its lines do.
    pub is_triggered: bool,
    /// The trigger's pulse sets its exposure, so that of `times` is only the planned one.
    pub is_level_triggered: bool,
    /// Whether a message with time stamps follows its header.
    pub stamps: Stamps,
    /// The columns and rows by which its regions have been moved from their places in their list.
    pub shift: [i32; 2],
    /// See [`Sensor::mosaic`](pixseq_sim::Sensor::mosaic).
    pub mosaic: Option<[u8; 4]>,
    /// The sensor's mode, cut to 16 bytes.
    pub mode: String,
    /// Its times.
    pub times: Times,
    /// The CRC-32 of the words of the region table, or 0 without one.
    pub table: u32,
    /// The CRC-32 of the names and values of the core's settings.
    pub settings: u32,
    /// What it gives a link to carry.
    pub traffic: Traffic,
}

impl Traffic {
    fn of(design: &Design, format: Format) -> Self {
        let (plan, cutouts) = (&design.plan, design.framing.cutouts());
        let beat = plan.adc.as_ref().map_or(Ticks(1), |adc| adc.pixel);
        let (lines, mut tags) = (u64::from(plan.lines), 0);
        let mut pixels = lines * u64::from(design.geometry().line_pixels());
        let mut beats =
            lines * (u64::from(plan.beats) + u64::from(design.geometry().numbers_lines()));
        if format.tags().is_some() {
            pixels = design.framing.census(plan).0;
            beats = beats.min(plan.frame.readout.0 / beat.0).min(pixels);
            // A new tag is needed wherever a lane starts or ends a run of pixels. A row of a
            // cut-out is seldom more than two runs.
            let rows: u64 = cutouts.iter().map(|cutout| u64::from(cutout.window.height)).sum();
            tags = beats.min(3 * lines + 4 * rows);
        }
        let [pixels, beats, tags] = [pixels, beats, tags].map(|it| it.min(u32::MAX.into()) as u32);
        Self { pixels, beats, tags, beat }
    }
}

fn times(plan: &Plan) -> Times {
    let frame = &plan.frame;
    let colour = |index: usize| plan.plane_exposures.get(index).map_or(Ticks(0), |it| it.achieved);
    Times {
        exposure: frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved),
        period: frame.period.achieved,
        row: frame.row,
        readout: frame.readout,
        skew: frame.skew,
        line: plan.line_period.as_ref().map_or(Ticks(0), |line| line.achieved),
        colours: [0, 1, 2].map(colour),
    }
}

impl Label {
    /// The label of `design`'s frames.
    pub fn of(design: &Design) -> Self {
        let (plan, sensor) = (&design.plan, &design.sensor);
        let settings: String =
            design.changeable_settings().map(|(name, value)| format!("{name}={value}\n")).collect();
        Self {
            sensor: sensor.hardware().id(),
            clock: Hertz::hz(plan.clock.as_f64().round() as u64),
            geometry: design.geometry(),
            bits: plan.bits,
            lanes: plan.sensor.outputs as u32,
            black_level: plan.black_level,
            has_reset_frame: sensor.reset_frame(plan) > Ticks(0),
            has_cutouts: !design.framing.cutouts().is_empty(),
            is_triggered: plan.trigger != Trigger::Free,
            is_level_triggered: plan.timekeeping.shaping.is_some_and(|shaping| shaping.is_level),
            stamps: plan.timekeeping.stamps,
            shift: design.framing.shift(),
            mosaic: sensor.mosaic(plan),
            mode: plan.mode[..plan.mode.floor_char_boundary(MODE_BYTES)].to_owned(),
            times: times(plan),
            table: plan.table_checksum(),
            settings: crc32fast::hash(settings.as_bytes()),
            traffic: Traffic::of(design, Format::of(design)),
        }
    }

    /// The bytes of the messages that go with each frame, besides its pixels.
    pub fn message_bytes(&self) -> usize {
        HEADER_BYTES + if self.stamps == Stamps::Off { 0 } else { STAMPS_BYTES }
    }

    /// As it is stored on the board. A number that is too large for its field is saturated.
    pub fn bytes(&self) -> [u8; LABEL_BYTES] {
        let Geometry {
            window,
            row_step,
            binning,
            lines,
            colours,
            keeps_dark_cells,
            has_both_gains,
            area,
        } = self.geometry;
        let Times { exposure, period, row, readout, skew, line, colours: [red, green, blue] } =
            self.times;
        let Traffic { pixels, beats, tags, beat } = self.traffic;
        let flags = [
            self.has_reset_frame,
            self.has_cutouts,
            self.is_triggered,
            colours.is_some(),
            colours.is_some_and(|colours| colours.is_reversed),
            keeps_dark_cells,
            area.is_some(),
            area.is_some_and(|area| area.is_as_sampled),
            self.stamps != Stamps::Off,
            self.stamps == Stamps::Pps,
            self.is_level_triggered,
            self.geometry.numbers_lines(),
            has_both_gains,
        ];
        let flags = flags.into_iter().rev().fold(0, |all, flag| all << 1 | u32::from(flag));

        let mut out = Writer(Vec::new());
        out.text(&self.sensor, 4);
        out.numbers(4, [self.clock.as_f64() as u64]);
        out.numbers(2, [window.x, window.y, window.width]);
        out.numbers(4, [window.height, lines]);
        out.numbers(2, [row_step, binning, self.black_level]);
        out.numbers(1, [self.bits, self.lanes, flags & 0xff]);
        match area {
            Some(area) => out.numbers(1, [area.rows.binning, 0, 0]),
            None => out.numbers(1, colours.map_or([0; 3], |colours| colours.first)),
        }
        match colours.and_then(|colours| colours.margins) {
            Some(Margins { leading, dark, trailing }) => out.text(&[1, leading, dark, trailing], 4),
            None => out.text(&self.mosaic.unwrap_or_default(), 4),
        }
        out.text(self.mode.as_bytes(), MODE_BYTES);
        out.numbers(TIME_BYTES, [exposure, period, row, readout].map(|it| it.0));
        match area {
            Some(area) => out.area(&area),
            None if colours.is_some() => {
                out.numbers(TIME_BYTES, [line, red, green, blue].map(|it| it.0));
            }
            None => {
                let [x, y] = self.shift.map(|by| u64::from(by as u32));
                out.numbers(TIME_BYTES, [line.0, skew.0, x, y]);
            }
        }
        out.numbers(4, [self.table, self.settings, pixels, beats, tags]);
        out.numbers(4, [beat.0]);
        out.numbers(1, [flags >> 8]);
        let mut bytes = [0; LABEL_BYTES];
        bytes[..out.0.len()].copy_from_slice(&out.0);
        bytes[LABEL_BYTES - 1] = VERSION;
        bytes
    }

    /// Reads a label. It comes from outside, so the caller must hold its sizes to the sensor's.
    pub fn parse(bytes: &[u8; LABEL_BYTES]) -> Result<Self> {
        let version = bytes[LABEL_BYTES - 1];
        ensure!(
            version == VERSION,
            "its label has version {version}, and this pixseq reads {VERSION}"
        );
        let mut from = Reader(bytes);
        let sensor = from.words(1).map(|byte| byte as u8);
        let [clock] = from.words(4);
        let [x, y, width] = from.words(2);
        let [height, lines] = from.words(4);
        let [row_step, binning, black_level] = from.words(2);
        let [bits, lanes, flags] = from.words(1);
        let flags = flags | u32::from(bytes[LABEL_BYTES - 2]) << 8;
        let first = from.words(1).map(|line| line as u8);
        let mosaic = from.words(1).map(|byte| byte as u8);
        let mode: [u8; MODE_BYTES] = from.words(1).map(|byte| byte as u8);
        let [exposure, period, row, readout] = from.numbers(TIME_BYTES).map(Ticks);
        let (flag, window) = (|bit: u32| flags >> bit & 1 == 1, Window { x, y, width, height });
        // An area CCD's sections take the place of a line sensor's times, and a skew and a shift
        // that of its colours' exposures.
        let (area, [line, own @ ..]) = match flag(6) {
            true => (Some(from.area(window, [binning, first[0].into()], lanes, flag(7))), [0; 4]),
            false => (None, from.numbers::<4>(TIME_BYTES)),
        };
        let (exposures, [skew, shift @ ..]) = if flag(3) { (own, [0; 3]) } else { ([0; 3], own) };
        let (line, skew) = (Ticks(line), Ticks(skew));
        let [table, settings, pixels, beats, tags, beat] = from.words(4);
        for (name, value) in [
            ("clock", clock),
            ("width", width),
            ("height", height),
            ("lines", lines),
            ("row step", row_step),
            ("binning", binning),
            ("lanes", lanes),
            ("binning of rows", area.map_or(1, |area| area.rows.binning)),
            ("size of a section", area.map_or(1, |it| it.columns.section.min(it.rows.section))),
        ] {
            ensure!(value > 0, "its label gives the {name} as 0");
        }
        ensure!((1..=16).contains(&bits), "its label gives {bits} bits a pixel, outside 1 to 16");

        let most_rows = area.map_or(u32::MAX, |area| 2 * area.rows.section);
        ensure!(height <= most_rows, "its label gives {height} rows, and its sections {most_rows}");

        // A line sensor's margins take the place of a mosaic.
        let [has_margins, leading, dark, trailing] = mosaic;
        let margins = (has_margins == 1).then_some(Margins { leading, dark, trailing });
        let colours = ColourLines { first, is_reversed: flag(4), is_numbered: flag(11), margins };
        let colours = flag(3).then_some(colours);
        Ok(Self {
            sensor,
            clock: Hertz::hz(clock.into()),
            geometry: Geometry {
                window,
                row_step,
                binning,
                lines,
                colours,
                keeps_dark_cells: flag(5),
                has_both_gains: flag(12),
                area,
            },
            bits,
            lanes,
            black_level,
            has_reset_frame: flag(0),
            has_cutouts: flag(1),
            is_triggered: flag(2),
            is_level_triggered: flag(10),
            stamps: match (flag(8), flag(9)) {
                (false, _) => Stamps::Off,
                (true, false) => Stamps::On,
                (true, true) => Stamps::Pps,
            },
            shift: shift.map(|by| by as i32),
            mosaic: (mosaic != [0; 4] && colours.is_none()).then_some(mosaic),
            mode: String::from_utf8_lossy(&mode).trim_end_matches('\0').to_owned(),
            times: Times {
                exposure,
                period,
                row,
                readout,
                skew,
                line,
                colours: exposures.map(Ticks),
            },
            table,
            settings,
            traffic: Traffic { pixels, beats, tags, beat: Ticks(beat.into()) },
        })
    }
}

struct Writer(Vec<u8>);

impl Writer {
    /// Adds each of `values` as `size` bytes, the lowest first.
    fn numbers<T: Into<u64>>(&mut self, size: usize, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.0.extend(&value.into().min((1 << (8 * size)) - 1).to_le_bytes()[..size]);
        }
    }

    /// Adds what only an area CCD has, in as many bytes as four times take.
    fn area(&mut self, area: &Area) {
        let Area { columns, rows, .. } = area;
        self.numbers(2, [columns.section, rows.section, columns.overscan, rows.overscan]);
        let byte = |it: &Outlet| {
            it.section | u8::from(it.is_right) << 4 | u8::from(it.is_top) << 5 | it.turn << 6
        };
        self.text(&Vec::from_iter(area.outlets().iter().map(byte)), Area::MOST_OUTPUTS);
    }

    /// Adds `text`, cut or filled up with zeros to `size` bytes.
    fn text(&mut self, text: &[u8], size: usize) {
        self.0.extend(text.iter().chain(std::iter::repeat(&0)).take(size));
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    /// Takes `N` numbers of `size` bytes each.
    fn numbers<const N: usize>(&mut self, size: usize) -> [u64; N] {
        std::array::from_fn(|_| {
            let (own, rest) = self.0.split_at(size);
            self.0 = rest;
            own.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
        })
    }

    /// Takes what [`Writer::area`] adds. The other arguments are from elsewhere in the label.
    fn area(&mut self, window: Window, binning: [u32; 2], lanes: u32, is_as_sampled: bool) -> Area {
        let [section, overscan]: [[u32; 2]; 2] = [self.words(2), self.words(2)];
        let axis = |index: usize, start, length| Axis {
            start,
            length,
            binning: binning[index],
            overscan: overscan[index],
            section: section[index],
        };
        let outlets = self.words::<{ Area::MOST_OUTPUTS }>(1).map(|byte| Outlet {
            section: byte as u8 & 15,
            is_right: byte >> 4 & 1 == 1,
            is_top: byte >> 5 & 1 == 1,
            turn: (byte >> 6) as u8,
        });
        let (columns, rows) = (axis(0, window.x, window.width), axis(1, window.y, window.height));
        Area::new(columns, rows, &outlets[..outlets.len().min(lanes as usize)], is_as_sampled)
    }

    /// Takes `N` numbers of up to four bytes.
    fn words<const N: usize>(&mut self, size: usize) -> [u32; N] {
        self.numbers(size).map(|number| number as u32)
    }
}
