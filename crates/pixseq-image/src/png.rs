//! PNG files.

use std::io::{self, Cursor, Write};

use png::{BitDepth, ColorType, Compression, Decoder, DecodingError, Encoder, Transformations};

use crate::picture::checked_size;
use crate::{Card, Picture, Problem};

/// The shares of red, green and blue in luminance (ITU-R BT.709), out of [`WHOLE`].
const WEIGHTS: [u32; 3] = [2126, 7152, 722];
const WHOLE: u32 = 10_000;

pub(crate) fn decode(bytes: &[u8], in_colour: bool) -> Result<Picture, Problem> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    // Palettes and depths below 8 bits come out as 8-bit samples.
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    checked_size(width.into(), height.into())?;

    let mut reader = decoder.read_info().map_err(damaged)?;
    let length = reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded);
    let mut samples = vec![0; length.map_err(damaged)?];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    reader.finish().map_err(damaged)?;

    let wide = frame.bit_depth == BitDepth::Sixteen;
    let channels = frame.color_type.samples();
    let sample = |pixel: &[u8], channel: usize| {
        // Repeating an 8-bit sample in both bytes takes 255 to 65535.
        let bytes = if wide { [2 * channel, 2 * channel + 1] } else { [channel; 2] };
        u32::from(u16::from_be_bytes(bytes.map(|index| pixel[index])))
    };
    let luminance = |pixel: &[u8]| {
        let weighted: u32 = (0..WEIGHTS.len()).map(|c| WEIGHTS[c] * sample(pixel, c)).sum();
        ((weighted + WHOLE / 2) / WHOLE) as f32
    };
    let pixels = samples[..frame.buffer_size()].chunks_exact(channels << usize::from(wide));
    let plane = |channel| pixels.clone().map(move |pixel| sample(pixel, channel) as f32);
    let values = match (channels >= WEIGHTS.len(), in_colour) {
        (false, _) => plane(0).collect(),
        (true, false) => pixels.clone().map(luminance).collect(),
        (true, true) => (0..WEIGHTS.len()).flat_map(plane).collect(),
    };
    Ok(Picture::new(frame.width, frame.height, values))
}

fn damaged(error: DecodingError) -> Problem {
    Problem::DamagedPng(error.to_string())
}

pub(crate) fn encode(
    out: &mut dyn Write,
    width: u32,
    height: u32,
    pixels: &[u16],
    cards: &[Card],
) -> io::Result<()> {
    let mut encoder = Encoder::new(out, width, height);
    let planes: Vec<_> = pixels.chunks(width as usize * height as usize).collect();
    encoder.set_color(if planes.len() == 1 { ColorType::Grayscale } else { ColorType::Rgb });
    encoder.set_depth(BitDepth::Sixteen);
    encoder.set_compression(Compression::Fast);
    for card in cards {
        encoder.add_text_chunk(card.key.to_owned(), card.value.to_string())?;
    }
    let samples: Vec<[u8; 2]> = (0..planes[0].len())
        .flat_map(|at| planes.iter().map(move |plane| plane[at].to_be_bytes()))
        .collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(samples.as_flattened())?;
    Ok(writer.finish()?)
}
