//! The picture of a part: what it is drawn from, and what can be changed in it.

use std::sync::Arc;

use egui::{Rect, Sense, Ui, vec2};

use super::fit_bar::FitBar;
use super::plot::{Plot, WaveformPeaks};
use super::preview::{PitchPoint, Preview, Request};
use crate::dsp::{Sample, drawing_at};
use crate::editor::activity::SamplePlayhead;
use crate::editor::job::Job;
use crate::editor::state::{DialogRequest, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets, display_name, dragged_by, redrawn};
use crate::kit::{PARTS, Slot, catalog};
use crate::params::Role;
use crate::voices::{Drawing, PlotKind};

#[derive(Default)]
pub struct Picture {
    request: Option<Arc<Request>>,
    job: Job<Preview>,
    preview: Preview,
    peaks: WaveformPeaks,
    pitch_curve: Vec<PitchPoint>,
    sample: Option<(Arc<Sample>, WaveformPeaks)>,
    /// Which of the part's drawings is on show.
    drawing: usize,
    fit_bar: FitBar,
    /// A recording that was fitted, and how many of its frames the peaks cover.
    recording: Option<(Arc<Sample>, usize, WaveformPeaks)>,
}

impl Picture {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
        self.refresh(ui, editor);
        let (part, colour) = (editor.part, theme::colour(editor.part));
        ui.panel(rect);
        rect = rect.shrink(8.0);
        let kind = catalog().parts[part].model(&editor.session.sound.patch).model.plot;
        let can_be_fitted = catalog().parts[part].fitted_model().is_some();
        if can_be_fitted || !PARTS[part].samples.is_empty() || kind == PlotKind::Drawings {
            let mut bar = rect.cut_top(20.0);
            if kind != PlotKind::Fit {
                sample_buttons(ui, &mut bar, editor);
            }
            if can_be_fitted {
                self.fit_bar.show(ui, &mut bar, editor);
            }
            if kind == PlotKind::Drawings {
                self.choose_drawing(ui, bar, part);
            }
        }
        let mut plot = Plot::new(ui, rect, colour, self.preview.seconds());
        match kind {
            PlotKind::Sample => self.show_sample(ui, plot, editor),
            PlotKind::Drawings => self.show_drawing(ui, &plot, editor),
            _ if self.preview.part == part && !self.preview.samples.is_empty() => {
                self.show_preview(ui, &mut plot, editor)
            }
            _ => {}
        }
    }

    fn choose_drawing(&mut self, ui: &Ui, bar: Rect, part: usize) {
        let drawings = PARTS[part].drawings;
        self.drawing = self.drawing.min(drawings.len() - 1);
        for (index, Drawing { name, .. }) in drawings.iter().enumerate() {
            let (place, is_chosen) = (bar.column(index, drawings.len(), 3.0), self.drawing == index);
            if ui.toggle(place, &format!("Show {name}"), name, is_chosen, theme::colour(part)).clicked() {
                self.drawing = index;
            }
        }
    }

    /// It is drawn as its own kind, which may be that of the model before.
    fn show_preview(&mut self, ui: &Ui, plot: &mut Plot, editor: &EditorState) {
        let name = format!("Picture of {}", PARTS[editor.part].name);
        ui.interact(plot.rect, ui.scope_id().with(&name), Sense::hover())
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &name));
        if let Some(recording) = self.fit_bar.recording(editor) {
            return self.show_with_recording(plot, &recording);
        }
        let Preview { kind, snapshots, .. } = &self.preview;
        plot.has_pitches =
            matches!(kind, Some(PlotKind::WaveformAndPitch | PlotKind::Tones | PlotKind::Grains));
        match (kind, snapshots.first()) {
            (Some(PlotKind::Modes), Some(first)) => plot.modes(&first.items),
            (Some(PlotKind::Tones), Some(_)) => plot.tones(snapshots),
            (Some(PlotKind::Grains), Some(_)) => plot.cloud(snapshots, &editor.activity.grains),
            (Some(PlotKind::WaveformAndPitch), _) => plot.waveform(&self.peaks, &self.pitch_curve),
            _ => plot.waveform(&self.peaks, &[]),
        }
    }

    /// The recording is drawn over the same time as the result.
    fn show_with_recording(&mut self, plot: &Plot, recording: &Arc<Sample>) {
        let frames = (f64::from(self.preview.seconds()) * recording.rate()) as usize;
        let shown = self
            .recording
            .take()
            .filter(|(shown, count, _)| Arc::ptr_eq(shown, recording) && *count == frames);
        let (.., peaks) = self.recording.insert(shown.unwrap_or_else(|| {
            let view = recording.mono_view(1.0);
            let sample = |frame: usize| if frame < recording.frames() { view.at(frame as f64) } else { 0.0 };
            (Arc::clone(recording), frames, WaveformPeaks::new(frames, sample))
        }));
        plot.comparison(peaks, &self.peaks, self.fit_bar.is_on_recording);
    }

    fn refresh(&mut self, ui: &Ui, editor: &mut EditorState) {
        if let Some(preview) = self.job.take_result().and_then(|outcome| editor.session.check(outcome)) {
            (self.peaks, self.pitch_curve) = (
                WaveformPeaks::new(preview.samples.len(), |frame| preview.samples[frame]),
                preview.pitch_curve(),
            );
            self.preview = preview;
        }
        let wanted = Arc::new(Request::new(
            editor.part,
            self.fit_bar.stroke(editor),
            &editor.session.sound.patch,
            &editor.session.assets,
        ));
        let is_other_part = self.request.as_ref().is_some_and(|request| request.part != editor.part);
        if self.request.as_ref() != Some(&wanted) && (is_other_part || !self.job.is_running()) {
            self.request = Some(Arc::clone(&wanted));
            self.job = Job::start(move |is_cancelled| wanted.render(is_cancelled));
        }
        if self.job.is_running() {
            ui.ctx().request_repaint();
        }
    }

    fn show_sample(&mut self, ui: &Ui, mut plot: Plot, editor: &mut EditorState) {
        let Some(sample) = editor.session.assets.parts[editor.part].samples[0].clone() else { return };
        let shown = self.sample.take().filter(|(shown, _)| Arc::ptr_eq(shown, &sample));
        let view = sample.mono_view(1.0);
        let (_, peaks) = self.sample.insert(shown.unwrap_or_else(|| {
            (Arc::clone(&sample), WaveformPeaks::new(sample.frames(), |frame| view.at(frame as f64)))
        }));
        plot.seconds = (sample.frames() as f64 / sample.rate()) as f32;
        plot.waveform(peaks, &[]);

        let (rect, patch) = (plot.rect, &mut editor.session.sound.patch);
        let x_of = |share: f32| rect.min.x + share * rect.width();
        let markers = [Role::SampleStart, Role::SampleEnd].map(|role| catalog().with_role(editor.part, role));
        let [start, end] = [(markers[0], 0.0), (markers[1], 1.0)]
            .map(|(param, edge)| param.map_or(edge, |param| patch.get(param)));
        let (first, last) = (x_of(start.min(end)), x_of(start.max(end)));
        for outside in [rect.with_max_x(first), rect.with_min_x(last)] {
            ui.painter().rect_filled(outside, 0.0, theme::BACKGROUND.gamma_multiply(0.7));
        }
        for param in markers.into_iter().flatten() {
            let handle = Rect::from_center_size(
                egui::pos2(x_of(patch.get(param)), rect.center().y),
                vec2(12.0, rect.height()),
            );
            let response = ui
                .labelled(handle, &format!("{} marker", catalog().params[param].name), Sense::drag())
                .on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
            patch.set(param, patch.get(param) + dragged_by(&response).x / rect.width());
            ui.painter().vline(handle.center().x, rect.y_range(), (1.5, theme::TEXT));
            ui.painter().circle_filled(handle.center_top() + vec2(0.0, 4.0), 4.5, theme::TEXT);
        }
        let SamplePlayhead { share, brightness } = editor.activity.sample_playhead;
        plot.painter.vline(x_of(share), rect.y_range(), (1.5, theme::ACCENT.gamma_multiply(brightness)));
    }

    fn show_drawing(&self, ui: &Ui, plot: &Plot, editor: &mut EditorState) {
        let (place, sound) = (Slot { part: editor.part, index: self.drawing }, &mut editor.session.sound);
        let drawing = &PARTS[place.part].drawings[place.index];
        let points = sound.drawings.get(&place).map_or(drawing.default, Vec::as_slice).to_vec();
        let name = format!("Draw the {}", drawing.name.to_lowercase());
        let response = ui.labelled(plot.rect, &name, Sense::click_and_drag());
        let switch = drawing
            .switch
            .as_ref()
            .and_then(|switch| Some((switch, catalog().param_for(place.part, &switch.control)?)));
        let is_heard = switch.is_none_or(|(switch, param)| switch.is_on(sound.patch.get(param)));
        if let Some(fine) = redrawn(&response, 0.0, |share| drawing_at(&points, share)) {
            sound.drawings.insert(place, fine);
            if let Some((switch, param)) = switch.filter(|_| !is_heard) {
                sound.patch.set(param, switch.on);
            }
        }
        let hint = if is_heard { "Drag to draw" } else { "Not in use: drag to draw and use it" };
        plot.drawing(|share| drawing_at(&points, share), is_heard, hint, &self.preview);
    }
}

fn sample_buttons(ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
    let part = editor.part;
    for (index, slot) in PARTS[part].samples.iter().enumerate().rev().filter(|(_, spec)| !spec.is_recorded) {
        let (place, title) = (Slot { part, index }, display_name(slot.key));
        let file = editor.session.sound.samples.get(&place).and_then(|file| file.path.file_name());
        let file = file.map_or(if slot.built_in.is_some() { "built in" } else { "none" }.into(), |name| {
            name.to_string_lossy()
        });
        if ui
            .push_button(
                bar.cut_right(170.0),
                &format!("Choose {} {title}", PARTS[part].name),
                &format!("{title}: {file}"),
            )
            .clicked()
        {
            editor.dialog = Some(DialogRequest::Samples(place));
        }
    }
}
