//! Reads a CSV file that `grab` or `sim` wrote, to use it as a dark or a flat.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use pixseq_image::{MAX_FILE_BYTES, Picture};
use pixseq_report::Spectrum;

/// The mean of the frames in the file at `path`, and what a FITS header would say of them.
pub fn read(path: &Path) -> Result<(Picture, BTreeMap<String, f64>)> {
    let file = std::io::Read::take(std::fs::File::open(path)?, MAX_FILE_BYTES);
    let mut reader = csv::Reader::from_reader(file);
    let heads = reader.headers()?.clone();
    let find = |name: &str| heads.iter().position(|head| head.trim() == name);
    let names = Spectrum::value_names(if find("code").is_some() { 1 } else { 3 });
    let columns: Option<Vec<_>> = ["element"].iter().chain(names).map(|name| find(name)).collect();
    let columns =
        columns.context("it needs the columns `element` and `code`, or red, green and blue")?;

    // For each element: its rows, and then the sum of each plane.
    let (mut sums, mut numbers) = (BTreeMap::<u32, [f64; 4]>::new(), BTreeMap::new());
    for (line, record) in (2_u64..).zip(reader.records()) {
        let record = record?;
        let number =
            |at: usize| record[at].trim().parse().ok().filter(|it| (0.0..1e9).contains(it));
        let needed = |at: usize| {
            number(at).with_context(|| {
                format!(
                    "line {line} has {} = {:?}, which is no number from 0 up",
                    &heads[at], &record[at]
                )
            })
        };
        let sum = sums.entry(needed(columns[0])? as u32).or_default();
        sum[0] += 1.0;
        for (sum, &at) in sum[1..].iter_mut().zip(&columns[1..]) {
            *sum += needed(at)?;
        }
        for (key, head) in
            [("EXPTIME", "exposure_s"), ("XORGSUBF", "column")].iter().filter(|_| line == 2)
        {
            numbers.extend(find(head).and_then(number).map(|value| ((*key).to_owned(), value)));
        }
    }
    ensure!(!sums.is_empty(), "it has no rows");
    let means = (1..=names.len())
        .flat_map(|plane| sums.values().map(move |sum| (sum[plane] / sum[0]) as f32));
    Ok((Picture::new(sums.len() as u32, 1, means.collect()), numbers))
}
