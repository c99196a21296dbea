//! A part's samples: the buttons that choose them, and the waveform with its markers.

use std::sync::Arc;

use egui::{Align2, CursorIcon, Rect, Sense, Ui, pos2, vec2};

use super::handles::{Handles, KEY_POINTS};
use super::plot::{Axis, Plot};
use super::waveform::Waveform;
use super::zoom::Zoom;
use crate::dsp::Sample;
use crate::editor::activity::SamplePlayhead;
use crate::editor::loading::{kits, samples};
use crate::editor::state::{DialogRequest, DropTarget, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{Icon, Nudging, RectCut, Widgets, arrow_presses, display_name, dragged_by};
use crate::files::listing::name_of;
use crate::kit::{Assets, catalog};
use crate::params::Role;
use crate::voices::{Axes, SamplePurpose};

#[derive(Default)]
pub struct SampleView {
    /// The sample on show, and the stretch of it that has been drawn.
    shown: Option<(Arc<Sample>, Zoom, Waveform)>,
    zoom: Zoom,
}

impl SampleView {
    pub fn release_unless_in(&mut self, assets: &Assets) {
        let mut samples = assets.voices.iter().flatten().flat_map(|own| own.samples.iter().flatten());
        self.shown.take_if(|(shown, ..)| !samples.any(|sample| Arc::ptr_eq(sample, shown)));
    }

    /// Shows the sample with its start, its end and its playhead.
    pub fn show_region(&mut self, ui: &Ui, rect: Rect, editor: &mut EditorState) {
        let slot = editor.shown_slot();
        let Some(sample) = editor.session.assets.sample(slot).cloned() else { return };
        if self.shown.as_ref().is_none_or(|(shown, ..)| !Arc::ptr_eq(shown, &sample)) {
            self.zoom = Zoom::default();
        }
        self.zoom.handle_input(ui, rect, sample.frames());
        let zoom = self.zoom;
        let plot = self.paint(ui, rect, &sample, zoom, editor);
        let family = editor.family();
        let offset = (f64::from(editor.session.sound.layer(slot).offset) / sample.seconds()).max(0.0) as f32;

        let x_of = |share: f32| plot.at(zoom.place_of(share), 0.0).x;
        let markers = [Role::SampleStart, Role::SampleEnd].map(|role| catalog().with_role(family, role));
        let [start, end] = [(markers[0], 0.0), (markers[1], 1.0)]
            .map(|(param, edge)| param.map_or(edge, |param| editor.shown_patch().get(param)).max(offset));
        for outside in [rect.with_max_x(x_of(start.min(end))), rect.with_min_x(x_of(start.max(end)))] {
            plot.painter.rect_filled(outside.intersect(rect), 0.0, theme::BACKGROUND.gamma_multiply(0.7));
        }
        for param in markers.into_iter().flatten() {
            let x = rect.x_range().clamp(x_of(editor.shown_patch().get(param)));
            let handle = Rect::from_center_size(pos2(x, rect.center().y), vec2(14.0, rect.height()));
            // A marker that is out of view stands at the edge, and comes into view from there.
            let response =
                ui.labelled(handle, &format!("{} marker", catalog().params[param].name), Sense::drag());
            let keys = arrow_presses(&response, true).x;
            if keys != 0.0 {
                Nudging::record(&response);
            }
            let moved = dragged_by(&response).x + KEY_POINTS * keys;
            if moved != 0.0 {
                editor.turn(
                    param,
                    zoom.start + zoom.width * (x + moved - plot.inner.min.x) / plot.inner.width(),
                );
            }
            response.on_hover_cursor(CursorIcon::ResizeHorizontal);
            if x == x_of(editor.shown_patch().get(param)) || moved != 0.0 {
                plot.painter.vline(x, rect.y_range(), (1.5, theme::TEXT));
            }
            plot.painter.circle(handle.center_top() + vec2(0.0, 8.0), 5.0, plot.colour, (1.5, theme::TEXT));
        }
        let SamplePlayhead { share, brightness } = editor.activity.sample_playhead;
        plot.painter.vline(x_of(share), rect.y_range(), (1.5, theme::ACCENT.gamma_multiply(brightness)));
        self.zoom.show_buttons(ui, rect, start, sample.frames());
    }

    /// Shows the sample with the places that grains read from.
    pub fn show_positions(&mut self, ui: &Ui, rect: Rect, editor: &mut EditorState) {
        let Some(sample) = editor.session.assets.sample(editor.shown_slot()).cloned() else { return };
        let mut plot = self.paint(ui, rect, &sample, Zoom::default(), editor);
        plot.axes[0] = Axis::SHARE;
        let handles = Handles::new(Axes::Sample, editor);
        for pair in handles.list.windows(2).filter(|pair| pair[1].is_joined) {
            let [centre, edge] =
                [&pair[0], &pair[1]].map(|handle| plot.place_unclamped(handles.values(handle)).x);
            let span = Rect::from_x_y_ranges(2.0 * centre - edge..=edge, rect.y_range());
            plot.painter.rect_filled(span, 0.0, theme::TEXT.gamma_multiply(0.1));
            plot.painter.vline(centre, rect.y_range(), (1.0, theme::TEXT));
        }
        handles.show(ui, &plot, editor);
    }

    fn paint(&mut self, ui: &Ui, rect: Rect, sample: &Arc<Sample>, zoom: Zoom, editor: &EditorState) -> Plot {
        let shown = self.shown.take().filter(|(shown, own, _)| Arc::ptr_eq(shown, sample) && *own == zoom);
        let ends = [zoom.start, zoom.start + zoom.width].map(|share| f64::from(share).min(1.0));
        let new = || {
            let [first, end] = ends.map(|share| (share * sample.frames() as f64) as usize);
            let waveform = Waveform::new(end - first, |frame| sample.mono()[first + frame]);
            (Arc::clone(sample), zoom, waveform)
        };
        let (.., waveform) = self.shown.insert(shown.unwrap_or_else(new));
        let [from, to] = ends.map(|share| (share * sample.seconds()) as f32);
        let plot =
            Plot::new(ui, rect, editor.colour(editor.part), [Axis::seconds_between(from, to), Axis::SHARE]);
        waveform.paint(&plot, 1.0, [0.0, 1.0], plot.colour);
        if sample.frames() == 0 {
            ui.caption(
                rect,
                Align2::CENTER_CENTER,
                "There is no sound. Drop a recording here.",
                theme::BODY,
                theme::DIM,
            );
        }
        plot
    }
}

/// Shows a button for each sample slot. A button whose sample is not heard at present is dim.
pub fn show_buttons(ui: &mut Ui, bar: &mut Rect, editor: &mut EditorState) {
    let part = editor.part;
    for slot in editor.family().sample_slots().rev() {
        let slot = if slot.is_layer() { editor.shown_slot() } else { slot };
        let spec = slot.sample();
        let sound = &editor.session.sound;
        if spec.purpose == SamplePurpose::Frozen {
            continue;
        }
        let (title, file) =
            (display_name(spec.key), sound.samples.get(&slot).map(|file| name_of(&file.path)));
        let name = title.to_lowercase();
        let opacity = ui.opacity();
        let mut button = bar.cut_right(if file.is_some() { 190.0 } else { 140.0 });
        editor.drop_targets.push((button, DropTarget::Sample(slot)));
        ui.multiply_opacity(if catalog().setting_to_enable(slot, &sound.patch).is_some() {
            0.55
        } else {
            1.0
        });
        for (word, icon, is_back) in [("Next", Icon::Right, false), ("Previous", Icon::Left, true)] {
            if file.is_some() && ui.icon(button.cut_right(18.0), &format!("{word} {name}"), icon).clicked() {
                if slot.is_layer() && editor.session.sound.kit_origin(part).is_some() {
                    kits::step(editor, part, is_back);
                } else {
                    samples::step(editor, slot, is_back);
                }
            }
            button.max.x += if file.is_some() { 4.0 } else { 0.0 };
        }
        let text = file.unwrap_or_else(|| {
            format!("{title}: {}", if spec.built_in.is_some() { "built in" } else { "none" })
        });
        if ui.push_button(button, &format!("Choose {name}"), &text).clicked() {
            let is_missing = editor.missing_samples().contains(&slot);
            editor.dialog =
                Some(if is_missing { DialogRequest::Locate(slot) } else { DialogRequest::Samples(slot) });
        }
        ui.set_opacity(opacity);
    }
}
