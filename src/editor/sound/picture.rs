//! The picture of a part: which one is shown, and the preview that it is drawn from.

use std::sync::Arc;

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::drawings::{self, DrawingChoice};
use super::fit_bar::FitBar;
use super::handles::Handles;
use super::plot::{Axis, Plot};
use super::preview::{PitchPoint, Preview, Request};
use super::sample_view::{self, SampleView};
use super::waveform::Waveform;
use super::{cymbal_view, layer_view, mask_menu, table_view};
use crate::dsp::Sample;
use crate::editor::job::Job;
use crate::editor::state::{DropTarget, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets};
use crate::kit::{ModelChoice, PARTS, catalog};
use crate::voices::{Axes, PlotKind};

/// The time axis against the sound's length, which leaves room to drag a sound longer.
const TIME_HEADROOM: f32 = 1.2;

/// A choice of picture, for the kinds of plot that have several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum View {
    #[default]
    Waveform,
    Spectrum,
    Modes,
    Ring,
    Noise,
}

impl View {
    fn all_of(kind: PlotKind) -> &'static [Self] {
        match kind {
            PlotKind::Modes => &[Self::Spectrum, Self::Ring],
            PlotKind::Fit => &[Self::Waveform, Self::Modes, Self::Ring, Self::Noise],
            _ => &[Self::Waveform],
        }
    }
}

#[derive(Default)]
pub struct Picture {
    request: Option<Arc<Request>>,
    job: Job<Preview>,
    preview: Preview,
    waveform: Waveform,
    pitch_curve: Vec<PitchPoint>,
    /// The length of the time axis, which stands still under a drag.
    seconds: f32,
    view: View,
    sample: SampleView,
    drawing: DrawingChoice,
    fit_bar: FitBar,
    /// A recording that was fitted, and its waveform over the same time as the fit's.
    recording: Option<(Arc<Sample>, usize, Waveform)>,
}

impl Picture {
    /// Drops the samples that the picture has drawn. The next frame draws them again.
    pub fn release_assets(&mut self) {
        self.request = None;
        self.job = Job::default();
        self.sample = SampleView::default();
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, has_buttons: bool, editor: &mut EditorState) {
        self.refresh(ui, editor);
        ui.panel(rect);
        rect = rect.shrink(8.0);
        let part = editor.part;
        let kind = editor.model().model.plot;
        let drawing = self.drawing.chosen(editor.family(), kind == PlotKind::Drawings);
        if has_buttons {
            editor.drop_targets.push((rect, DropTarget::Part(part)));
            self.show_bars(ui, &mut rect, kind, editor);
        } else {
            ui.caption(
                rect.cut_top(24.0),
                Align2::LEFT_CENTER,
                &editor.names[part],
                theme::TITLE,
                editor.colour(part),
            );
        }
        // A button may have changed the model.
        if editor.model().model.plot != kind {
            return;
        }
        if let Some(slot) = drawing {
            return drawings::show(ui, rect, slot, &self.preview, editor);
        }
        let name = format!("Picture of {}", PARTS[part].name);
        ui.interact(rect, ui.scope_id().with(&name), Sense::hover())
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &name));
        let views = View::all_of(kind);
        let view = if views.contains(&self.view) { self.view } else { views[0] };
        self.show_view(ui, rect, kind, view, editor);
        let mut tabs = rect.shrink(4.0).cut_top(18.0);
        for &other in views.iter().rev().filter(|_| views.len() > 1) {
            let name = format!("{other:?}");
            if ui
                .toggle(
                    tabs.cut_right(64.0),
                    &format!("Show {name}"),
                    &name,
                    other == view,
                    editor.colour(part),
                )
                .clicked()
            {
                self.view = other;
            }
            tabs.max.x += 4.0;
        }
    }

    fn show_view(&mut self, ui: &Ui, mut rect: Rect, kind: PlotKind, view: View, editor: &mut EditorState) {
        let assets = Arc::clone(&editor.session.assets);
        let stroke = self.fit_bar.stroke(editor);
        let own =
            assets.of(assets.family_for(&catalog().parts[editor.part], stroke, &editor.session.sound.patch));
        let drum = own.drum(stroke.on_tables(&own.tables).0);
        let first = self.preview.snapshots.first().filter(|_| self.preview.part == editor.part);
        let modes = first.map_or(&[][..], |first| &first.items);
        match (kind, view, drum) {
            (PlotKind::Sample, ..) => self.sample.show_region(ui, rect, editor),
            (PlotKind::Modes, View::Ring, _) => cymbal_view::show_ring(ui, rect, modes, editor),
            (PlotKind::Modes, ..) => cymbal_view::show_spectrum(ui, rect, modes, editor),
            (_, View::Modes | View::Ring, Some(drum)) => {
                table_view::show_modes(ui, rect, &drum.table, view == View::Ring, editor)
            }
            (_, View::Noise, Some(drum)) => table_view::show_noise(ui, rect, &drum.table, editor),
            _ => {
                let slot = editor.family().slot(0);
                if kind == PlotKind::Grains
                    && catalog().setting_to_enable(slot, &editor.session.sound.patch).is_none()
                {
                    self.sample.show_positions(ui, rect.cut_bottom(0.36 * rect.height()), editor);
                }
                self.show_in_time(ui, rect, kind, editor);
            }
        }
    }

    /// The rows of buttons over the picture.
    fn show_bars(&mut self, ui: &mut Ui, rect: &mut Rect, kind: PlotKind, editor: &mut EditorState) {
        let family = editor.family();
        let can_be_fitted = ModelChoice::fitted_in(family.family).is_some();
        if !can_be_fitted && family.spec.samples.is_empty() && family.spec.drawings.is_empty() {
            return;
        }
        if kind == PlotKind::Drawings {
            self.drawing.show_tabs(ui, &mut rect.cut_top(20.0), editor, true);
        }
        let mut bar = rect.cut_top(20.0);
        if editor.session.sound.main_slot(editor.part).is_some() {
            sample_view::show_buttons(ui, &mut bar, editor);
        }
        if family.has_layers() {
            layer_view::show_buttons(ui, &mut bar, editor);
            layer_view::show(ui, rect, editor);
        }
        if can_be_fitted {
            self.fit_bar.show(ui, &mut bar, editor);
        }
        if kind == PlotKind::Grains {
            mask_menu::show(ui, bar.cut_right(96.0), editor);
        }
        drawings::pitches_button(ui, &mut bar, editor);
        match self.drawing.chosen(family, true) {
            Some(slot) if kind == PlotKind::Drawings => {
                self.drawing.show_versions(ui, &mut bar, slot, editor)
            }
            Some(_) => self.drawing.show_tabs(ui, &mut bar, editor, false),
            None => {}
        }
    }

    fn show_in_time(&mut self, ui: &Ui, rect: Rect, kind: PlotKind, editor: &mut EditorState) {
        let handles = Handles::new(Axes::SecondsAndHertz, editor);
        let is_own = self.preview.part == editor.part;
        let is_on_handle =
            ui.input(|input| input.pointer.press_origin().is_some_and(|origin| rect.contains(origin)));
        let last_handle = handles.list.iter().map(|handle| handle.place[0].value).fold(0.0, f32::max);
        if !is_on_handle {
            self.seconds = TIME_HEADROOM * last_handle.max(if is_own { self.preview.seconds() } else { 0.0 });
        }
        let heights = match kind {
            _ if handles.list.is_empty() && kind != PlotKind::Grains => Axis::SHARE,
            PlotKind::WaveformAndPitch => Axis::hertz(20.0, 4_000.0),
            PlotKind::Tones => Axis::hertz(20.0, 8_000.0),
            _ => Axis::HERTZ,
        };
        let plot = Plot::new(ui, rect, editor.colour(editor.part), [Axis::seconds(self.seconds), heights]);
        if is_own {
            self.paint_preview(&plot, last_handle, editor);
        }
        handles.show(ui, &plot, editor);
    }

    /// Paints the preview as its own kind, which may be the kind of the previous model.
    fn paint_preview(&mut self, plot: &Plot, last_handle_seconds: f32, editor: &EditorState) {
        let width = plot.axes[0].share(self.preview.seconds());
        if let Some(recording) = self.fit_bar.recording(editor) {
            return self.paint_with_recording(plot, width, &recording);
        }
        let Preview { kind, snapshots, .. } = &self.preview;
        match kind {
            Some(PlotKind::Tones) => plot.tones(snapshots),
            Some(PlotKind::Grains) => plot.cloud(snapshots, &editor.activity.grains, self.preview.seconds()),
            _ => self.waveform.paint(plot, width, [0.04, 0.96], plot.colour),
        }
        if *kind == Some(PlotKind::WaveformAndPitch) {
            plot.pitch_curve(&self.pitch_curve, last_handle_seconds);
        }
    }

    /// Paints a recording above its fit. Whichever was heard last is the brighter.
    fn paint_with_recording(&mut self, plot: &Plot, width: f32, recording: &Arc<Sample>) {
        let frames = (f64::from(self.preview.seconds()) * recording.rate()) as usize;
        let shown = self
            .recording
            .take()
            .filter(|(shown, count, _)| Arc::ptr_eq(shown, recording) && *count == frames);
        let (.., recorded) = self.recording.insert(shown.unwrap_or_else(|| {
            let sample = |frame: usize| recording.mono().get(frame).copied().unwrap_or(0.0);
            (Arc::clone(recording), frames, Waveform::new(frames, sample))
        }));
        for (name, waveform, heights, colour, is_heard) in [
            ("Recording", &*recorded, [0.52, 0.98], theme::TEXT, self.fit_bar.is_on_recording),
            ("Fit", &self.waveform, [0.04, 0.5], plot.colour, !self.fit_bar.is_on_recording),
        ] {
            waveform.paint(plot, width, heights, if is_heard { colour } else { theme::tint(colour, 0.6) });
            plot.label(
                plot.at(1.0, 0.5 * (heights[0] + heights[1])) - vec2(2.0, 0.0),
                Align2::RIGHT_CENTER,
                name,
            );
        }
    }

    fn refresh(&mut self, ui: &Ui, editor: &mut EditorState) {
        if let Some(preview) = self.job.take_result().and_then(|outcome| editor.session.check(outcome)) {
            self.waveform = Waveform::new(preview.samples.len(), |frame| preview.samples[frame]);
            self.pitch_curve = preview.pitch_curve();
            self.preview = preview;
        }
        let stroke = self.fit_bar.stroke(editor);
        let session = &editor.session;
        let wanted = Arc::new(Request::new(editor.part, stroke, &editor.shown_patch(), &session.assets));
        self.sample.release_unless_in(&session.assets);
        let is_other_part = self.request.as_ref().is_some_and(|request| request.part != editor.part);
        if self.request.as_ref() != Some(&wanted) && (is_other_part || !self.job.is_running()) {
            self.request = Some(Arc::clone(&wanted));
            self.job = Job::start(move |is_cancelled| wanted.render(is_cancelled));
        }
        if self.job.is_running() {
            ui.ctx().request_repaint();
        }
    }
}
