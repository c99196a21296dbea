//! A modal cymbal's spectrum, and how long its modes ring.

use egui::{Rect, Ui};

use super::handles::Handles;
use super::painting::Stem;
use super::plot::{Axis, Plot};
use crate::editor::state::EditorState;
use crate::voices::fitted::Curve;
use crate::voices::{Axes, PlotItem};

const LEVELS: Axis = Axis::decibels(-54.0, 36.0);

/// The frequency, the decay and the level in decibels of each mode.
fn modes(items: &[PlotItem]) -> Vec<[f32; 3]> {
    let mode = |item: &PlotItem| match *item {
        PlotItem::Mode { hz, seconds, gain } if gain > 0.0 => Some([hz, seconds, 20.0 * gain.log10()]),
        _ => None,
    };
    items.iter().filter_map(mode).collect()
}

/// Each mode is as tall as it is loud, and as bright as it is long.
pub fn show_spectrum(ui: &Ui, rect: Rect, items: &[PlotItem], editor: &mut EditorState) {
    let plot = Plot::new(ui, rect, editor.colour(editor.part), [Axis::hertz(30.0, 22_000.0), LEVELS]);
    let handles = Handles::new(Axes::HertzAndDecibels, editor);
    let modes = modes(items);
    // The modes' gains have a scale of their own, so they are moved to lie along the line that shapes them.
    let line: Curve = handles
        .list
        .iter()
        .map(|handle| handles.values(handle))
        .map(|[hz, level]| (hz.log2(), level))
        .collect();
    let gaps = modes.iter().map(|[hz, _, level]| line.at(hz.log2()).unwrap_or(0.0) - level);
    let offset = gaps.sum::<f32>() / modes.len().max(1) as f32;
    let longest = modes.iter().map(|mode| mode[1]).fold(1e-9, f32::max);
    plot.stems(modes.iter().map(|&[hz, seconds, level]| Stem {
        values: [hz, level + offset],
        brightness: (seconds / longest).sqrt(),
    }));
    handles.show(ui, &plot, editor);
}

/// Each mode is as tall as it is long, and as bright as it is loud.
pub fn show_ring(ui: &Ui, rect: Rect, items: &[PlotItem], editor: &mut EditorState) {
    let plot = Plot::new(ui, rect, editor.colour(editor.part), [Axis::HERTZ, Axis::DECAY]);
    let modes = modes(items);
    let loudest = modes.iter().map(|mode| mode[2]).fold(f32::MIN, f32::max);
    plot.stems(modes.iter().map(|&[hz, seconds, level]| Stem {
        values: [hz, seconds],
        brightness: 1.0 + (level - loudest) / 44.0,
    }));
    Handles::new(Axes::HertzAndSeconds, editor).show(ui, &plot, editor);
}
