//! Painting pitches, modes, grains and drawings.

use egui::{Align2, Mesh, Shape, pos2, vec2};

use super::plot::Plot;
use super::preview::{PitchPoint, Preview, Snapshot};
use super::waveform::add_to_strip;
use crate::editor::activity::LiveGrain;
use crate::editor::theme;
use crate::editor::widgets::RectCut;
use crate::voices::PlotItem;

/// A mode, as a line up to its value on the plot's second axis.
pub struct Stem {
    pub values: [f32; 2],
    /// The brightness, from 0 to 1.
    pub brightness: f32,
}

impl Plot {
    /// Paints a pitch curve, which runs on level to `end_seconds`, where the sound may be too quiet to have a pitch.
    pub fn pitch_curve(&self, curve: &[PitchPoint], end_seconds: f32) {
        let end = curve.last().map(|last| PitchPoint { seconds: last.seconds.max(end_seconds), hz: last.hz });
        let points = curve.iter().chain(&end).map(|&PitchPoint { seconds, hz }| self.place([seconds, hz]));
        self.painter.add(Shape::line(points.collect(), (1.5, theme::TEXT)));
    }

    pub fn stems(&self, stems: impl IntoIterator<Item = Stem>) {
        for Stem { values, brightness } in stems {
            let (tip, colour) = (self.place(values), self.colour.gamma_multiply(brightness.clamp(0.15, 1.0)));
            self.painter.line_segment(
                [pos2(tip.x, self.inner.max.y - 10.0).max(tip), tip],
                (1.0, colour.gamma_multiply(0.5)),
            );
            self.painter.circle_filled(tip, 1.8, colour);
        }
    }

    pub fn tones(&self, snapshots: &[Snapshot]) {
        // A point for each few pixels is enough.
        let step = 1 + snapshots.len() * 4 / self.inner.width().max(4.0) as usize;
        for tone in 0..snapshots.first().map_or(0, |first| first.items.len()) {
            let point = |Snapshot { seconds, items }: &Snapshot| match items.get(tone)? {
                PlotItem::Tone { hz } => Some(self.place([*seconds, *hz])),
                _ => None,
            };
            let points = snapshots.iter().step_by(step).filter_map(point);
            self.painter.add(Shape::line(points.collect(), (1.0, self.colour.gamma_multiply(0.65))));
        }
    }

    /// A held note's `live` grains start again from the left after `seconds`.
    pub fn cloud(&self, snapshots: &[Snapshot], live: &[LiveGrain], seconds: f32) {
        let (mut band, mut grains) = (Mesh::default(), Vec::new());
        for Snapshot { seconds, items } in snapshots {
            for item in items {
                match *item {
                    PlotItem::Band { low_hz, high_hz } => {
                        let edges = [(low_hz, 2.0), (high_hz, -2.0)]
                            .map(|(hz, margin)| self.place([*seconds, hz]) + vec2(0.0, margin));
                        add_to_strip(&mut band, edges, self.colour.gamma_multiply(0.16));
                    }
                    PlotItem::Grain { hz } => grains.push(Shape::circle_filled(
                        self.place([*seconds, hz]),
                        1.5,
                        self.colour.gamma_multiply(0.7),
                    )),
                    _ => {}
                }
            }
        }
        self.painter.extend([Shape::mesh(band)].into_iter().chain(grains));
        for grain in live {
            let place = self.place([grain.seconds % seconds.max(0.1), grain.hz]);
            self.painter.circle_filled(place, 2.2, theme::TEXT.gamma_multiply(grain.brightness));
        }
    }

    /// A curve from -1 to 1, over an excerpt of the sound that it is part of.
    pub fn drawing(&self, value: impl Fn(f32) -> f32, is_heard: bool, preview: &Preview) {
        let excerpt = preview.samples.get(12_000..16_800).unwrap_or_default();
        let peak = excerpt.iter().fold(1e-6, |peak, sample| sample.abs().max(peak));
        let wave = excerpt.iter().enumerate().step_by(3);
        let wave = wave
            .map(|(frame, sample)| self.at(frame as f32 / excerpt.len() as f32, 0.5 + 0.4 * sample / peak));
        self.painter.add(Shape::line(wave.collect(), (1.0, theme::RAISED)));
        let colour = if is_heard { self.colour } else { theme::tint(self.colour, 0.55) };
        let (mut fill, mut curve) = (Mesh::default(), Vec::new());
        for share in (0..256).map(|point| point as f32 / 256.0) {
            let point = self.at(share, 0.5 + 0.5 * value(share));
            add_to_strip(&mut fill, [self.at(share, 0.0), point], colour.gamma_multiply(0.15));
            curve.push(point);
        }
        self.painter.extend([Shape::mesh(fill), Shape::line(curve, (2.0, colour))]);
    }

    /// Paints bars with heights from 0 to 1. Every fourth bar has its `name` on it.
    pub fn bars(&self, heights: &[f32], name: impl Fn(usize) -> String) {
        for (index, &height) in heights.iter().enumerate() {
            let column = self.inner.column(index, heights.len(), 2.0);
            let bar = column.with_min_y(column.max.y - (height * column.height()).max(1.0));
            self.painter.rect_filled(bar, 1.0, theme::tint(self.colour, 0.4));
            self.painter.hline(bar.x_range(), bar.min.y, (2.0, self.colour));
        }
        for index in (1..heights.len()).step_by(4) {
            let foot = self.inner.column(index, heights.len(), 2.0).center_bottom() - vec2(0.0, 3.0);
            self.painter.text(foot, Align2::CENTER_BOTTOM, name(index), theme::SMALL, theme::TEXT);
        }
    }
}
