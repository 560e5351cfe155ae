//! The formats of a pixel stream, and one transfer of it.

/// How a sensor's stream says where its pixels lie.
#[derive(Clone, Copy)]
pub enum Layout {
    /// Pixels come in order, and neighbouring lanes are this many columns apart.
    Raster(usize),
    /// Pixels come in order, and neighbouring lanes are neighbouring columns. A pixel has this many
    /// bits, and a beat at most 128. `tuser[1]` marks a reset frame, and `tuser[2]` a frame from
    /// which the reset frame is to be subtracted.
    Packed(u32),
    /// Pixels come in order, and the lanes are the colours of one column. In a frame's line, the
    /// colours follow one another.
    Colours,
    /// The same, with one more beat at the end of each line, which gives its [`Place`]. A line that
    /// was missed does not come.
    NumberedColours,
    /// As `Colours`, but the lanes are the outputs of an area CCD.
    Sections,
    /// Each beat has its position in `tuser`.
    Tagged(Tags),
}

/// Where a numbered line belongs.
#[derive(Clone, Copy)]
pub struct Place {
    /// Its number in the frame, from 0.
    pub line: u32,
    /// It was exposed after the object had left that place.
    pub is_late: bool,
}

impl Place {
    /// From the three lanes of the line's last beat.
    pub fn of([low, high, late]: [u16; 3]) -> Self {
        Self { line: u32::from(high & 0x3f) << 8 | u32::from(low & 0xff), is_late: late != 0 }
    }
}

/// How `tuser` gives the position of each lane's pixel.
#[derive(Clone, Copy)]
pub struct Tags {
    /// Gives a lane's column and row.
    pub place: fn(user: u128, lane: u32) -> (u32, u32),
    /// The width of `tuser`.
    pub bits: u32,
    /// From this byte of `tuser` on, each lane has a byte that goes up by one from a pixel to its
    /// neighbour. A link sends only the tags that do not follow from that.
    pub first_counter: u32,
}

/// One transfer of the stream.
#[derive(Clone, Copy)]
pub struct Beat<'a> {
    /// `tdata`, with 128 bits in each part, the lowest first.
    pub data: &'a [u128],
    /// `tkeep`.
    pub keep: u128,
    /// `tuser`.
    pub user: u128,
    /// `tlast`.
    pub last: bool,
}

impl Beat<'_> {
    /// In `tuser`: the first beat of a frame.
    pub const FIRST: u128 = 1;
    /// In `tuser` of [`Layout::Packed`]: a beat of a reset frame.
    pub const RESET: u128 = 2;
    /// In `tuser` of [`Layout::Packed`]: a beat from which the reset frame is to be subtracted.
    pub const AFTER_RESET: u128 = 4;
}
