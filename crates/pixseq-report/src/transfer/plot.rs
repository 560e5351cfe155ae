//! The curves as SVG: variance against signal, and noise against signal on logarithmic axes.

use super::{Curve, Findings, Point};
use crate::drawing::{Align, Drawing, LINE};
use pixseq_spec::words::{round_step, significant};

const WIDTH: f64 = 880.0;
/// Of one channel.
const HEIGHT: f64 = 400.0;

/// From a quantity to a coordinate.
struct Scale {
    /// The values that have a label, from one end of the axis to the other.
    ticks: Vec<f64>,
    is_logarithmic: bool,
    ends: [f64; 2],
}

impl Scale {
    fn linear(most: f64, ends: [f64; 2]) -> Self {
        let step = round_step(most / 2.5);
        let ticks = (0..=(most / step).ceil() as u32).map(|index| f64::from(index) * step);
        Self { ticks: ticks.collect(), is_logarithmic: false, ends }
    }

    fn logarithmic(least: f64, most: f64, ends: [f64; 2]) -> Self {
        let first = least.log10().floor() as i32;
        let decades = first..=(most.log10().ceil() as i32).max(first + 1);
        Self { ticks: decades.map(|power| 10f64.powi(power)).collect(), is_logarithmic: true, ends }
    }

    /// `None` beyond the axis.
    fn place(&self, value: f64) -> Option<f64> {
        let warp = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        let (first, last) = (warp(self.ticks[0]), warp(self.ticks[self.ticks.len() - 1]));
        let along = (warp(value) - first) / (last - first);
        (-0.01..=1.01)
            .contains(&along)
            .then(|| self.ends[0] + along * (self.ends[1] - self.ends[0]))
    }

    fn labels(&self) -> impl Iterator<Item = (f64, String)> {
        self.ticks.iter().filter_map(|&tick| Some((self.place(tick)?, significant(tick, 3))))
    }
}

struct Panel {
    x: Scale,
    y: Scale,
}

impl Panel {
    fn place(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        self.x.place(x).zip(self.y.place(y))
    }

    /// `dots` are filled if their flag is set.
    fn draw(
        &self,
        drawing: &mut Drawing,
        [across, up]: [&str; 2],
        dots: impl Iterator<Item = ((f64, f64), bool)>,
        line: impl Iterator<Item = (f64, f64)>,
    ) {
        let ([left, right], [foot, top]) = (self.x.ends, self.y.ends);
        for (x, label) in self.x.labels() {
            drawing.line("grid", &[(x, top), (x, foot)]);
            drawing.text("dim", (x, foot + LINE), Align::Centre, &label);
        }
        for (y, label) in self.y.labels() {
            drawing.line("grid", &[(left, y), (right, y)]);
            drawing.text("dim", (left - 7.0, y), Align::Right, &label);
        }
        drawing.line("axis", &[(left, top), (left, foot), (right, foot)]);
        drawing.text("value", ((left + right) / 2.0, foot + 2.3 * LINE), Align::Centre, across);
        drawing.text("value", (left, top - LINE), Align::Left, up);
        drawing.line("mark", &line.filter_map(|at| self.place(at)).collect::<Vec<_>>());
        for ((x, y), is_filled) in dots.filter_map(|(at, flag)| Some((self.place(at)?, flag))) {
            drawing.dot(if is_filled { "spot" } else { "bus" }, x, y);
        }
    }
}

fn draw(drawing: &mut Drawing, curve: &Curve, findings: &Findings, top: f64) {
    let Findings { codes_per_electron: gain, black, dark_variance, .. } = *findings;
    let title = format!("{}: photon transfer", curve.title());
    drawing.text("head", (14.0, top + 18.0), Align::Left, &title);
    let key = "the line is fitted to the filled points";
    drawing.text("dim", (WIDTH - 14.0, top + 18.0), Align::Right, key);
    for (index, quantity) in findings.quantities.iter().enumerate() {
        let y = top + 42.0 + index as f64 * (LINE + 2.0);
        let stated = format!("datasheet: {} ({})", quantity.stated_words(), quantity.stated.source);
        let typeset =
            |words: String| words.replace("uV", "µV").replace(" e-", " e⁻").replace("/e-", "/e⁻");
        drawing.text("name", (14.0, y), Align::Left, quantity.name);
        drawing.text("value", (130.0, y), Align::Left, &typeset(quantity.words()));
        drawing.text("dim", (290.0, y), Align::Left, &typeset(stated));
    }

    let dots = |place: fn(f64, f64, f64) -> (f64, f64)| {
        let at = move |point: &Point| place(point.mean - black, point.variance, gain);
        curve.points.iter().map(at).zip(findings.fitted.iter().copied())
    };
    let in_codes = |signal, variance, _| (signal, variance);
    let in_electrons =
        |signal: f64, variance: f64, gain: f64| (signal / gain, variance.sqrt() / gain);
    let most =
        |(x, y): (f64, f64), ((new_x, new_y), _): ((f64, f64), bool)| (x.max(new_x), y.max(new_y));
    let (signal, variance) = dots(in_codes).fold((0.0, 0.0), most);
    // Even steps along a logarithmic axis, which is fine enough for the straight one too.
    let signals = || (0..=240).map(|step| signal * 10f64.powf(f64::from(step - 240) / 40.0));
    let fitted = |signal| dark_variance + gain * signal;
    let heights = [top + HEIGHT - 46.0, top + 116.0];

    let straight = Panel {
        x: Scale::linear(signal, [76.0, 410.0]),
        y: Scale::linear(variance.max(fitted(signal)), heights),
    };
    let line = [0.0, signal].into_iter().map(|signal| (signal, fitted(signal)));
    straight.draw(drawing, ["signal, codes", "temporal variance, codes²"], dots(in_codes), line);

    let (electrons, noise) = in_electrons(signal, variance.max(fitted(signal)), gain);
    let floor = dark_variance.max(0.01).sqrt() / gain;
    let logarithmic = Panel {
        x: Scale::logarithmic(10.0, electrons, [510.0, WIDTH - 36.0]),
        y: Scale::logarithmic(floor, noise, heights),
    };
    let line = signals().map(|signal| in_electrons(signal, fitted(signal), gain));
    logarithmic.draw(drawing, ["signal, e⁻", "temporal noise, e⁻ rms"], dots(in_electrons), line);
}

/// An SVG document of each of `curves` that has findings, or `None` if none has.
pub fn plot(curves: &[Curve]) -> Option<String> {
    let mut drawing = Drawing::new("Photon transfer", WIDTH, 0.0);
    for curve in curves {
        let (Ok(findings), top) = (&curve.findings, drawing.height) else { continue };
        draw(&mut drawing, curve, findings, top);
        drawing.height += HEIGHT;
    }
    (drawing.height > 0.0).then(|| format!("{drawing}\n"))
}
