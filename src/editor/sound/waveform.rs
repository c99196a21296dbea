//! Painting waveforms.

use egui::{Color32, Mesh, Pos2, Shape};

use super::plot::Plot;
use crate::dsp::lerp;

const PEAK_COLUMNS: usize = 2_048;
/// The width of a column on the screen.
const COLUMN_POINTS: f32 = 1.5;

/// The lowest and highest sample of each column, scaled to fill the picture.
#[derive(Default)]
pub struct Waveform {
    columns: Vec<[f32; 2]>,
}

impl Waveform {
    pub fn new(frames: usize, sample: impl Fn(usize) -> f32) -> Self {
        let column = |column: usize| {
            let span = column * frames / PEAK_COLUMNS..((column + 1) * frames / PEAK_COLUMNS + 1).min(frames);
            span.step_by(1 + frames / (256 * PEAK_COLUMNS))
                .map(&sample)
                .map(|value| [value; 2])
                .fold([f32::MAX, f32::MIN], widest)
        };
        let columns: Vec<_> = (0..if frames > 0 { PEAK_COLUMNS } else { 0 }).map(column).collect();
        let peak = columns.as_flattened().iter().fold(1e-6, |peak, value| value.abs().max(peak));
        Self { columns: columns.into_iter().map(|column| column.map(|value| value / peak)).collect() }
    }

    /// Paints the waveform, filled from its centre line out to a smooth outline. `width` is a share of the picture, and
    /// `bottom` and `top` are the shares that -1 and 1 lie at.
    pub fn paint(&self, plot: &Plot, width: f32, [bottom, top]: [f32; 2], colour: Color32) {
        let count = ((width * plot.inner.width() / COLUMN_POINTS) as usize)
            .clamp(2, PEAK_COLUMNS)
            .min(self.columns.len());
        let peaks = |column: usize| {
            let span = column * PEAK_COLUMNS / count..(column + 1) * PEAK_COLUMNS / count;
            self.columns[span].iter().copied().fold([f32::MAX, f32::MIN], widest)
        };
        let at = |column: usize, value: f32| {
            plot.at(width * column as f32 / (count - 1) as f32, lerp(bottom, top, 0.5 + 0.5 * value))
        };
        let (mut fill, mut outlines) = (Mesh::default(), [Vec::<Pos2>::new(), Vec::new()]);
        for column in 0..count {
            let [low, high] = peaks(column);
            add_to_strip(
                &mut fill,
                [at(column, low.min(0.0)), at(column, high.max(0.0))],
                colour.gamma_multiply(0.4),
            );
            outlines[0].push(at(column, low));
            outlines[1].push(at(column, high));
        }
        plot.painter.add(fill);
        plot.painter.extend(outlines.map(|outline| Shape::line(outline, (1.0, colour))));
    }
}

fn widest(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// Lengthens a band by one pair of edges.
pub fn add_to_strip(strip: &mut Mesh, edges: [Pos2; 2], colour: Color32) {
    let next = strip.vertices.len() as u32;
    edges.into_iter().for_each(|edge| strip.colored_vertex(edge, colour));
    (next.max(2)..next + 2).for_each(|last| strip.add_triangle(last - 2, last - 1, last));
}
