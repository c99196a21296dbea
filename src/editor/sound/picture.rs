//! The picture of a part: what it is drawn from, and what can be changed in it.

use std::sync::Arc;

use egui::{Rect, Sense, Ui, vec2};

use super::plot::{Outline, Plot};
use super::preview::{Preview, Request};
use crate::dsp::{Sample, drawn};
use crate::editor::dialogs::Dialog;
use crate::editor::job::Job;
use crate::editor::widgets::{Area, Cut, dragged_by, spoken, stroke};
use crate::editor::{EditorState, theme};
use crate::kit::{Family, PARTS, Place, catalog};
use crate::voices::PlotItem;

const DRAWN_POINTS: usize = 64;

#[derive(Default)]
pub struct Picture {
    request: Option<Arc<Request>>,
    job: Job<Preview>,
    preview: Preview,
    outline: Outline,
    pitch_curve: Vec<[f32; 2]>,
    sample: Option<(Arc<Sample>, Outline)>,
    /// Which of the pulsar's drawings is on show.
    drawing: usize,
}

impl Picture {
    pub(in crate::editor) fn show(&mut self, ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
        self.refresh(ui, editor);
        let (part, colour) = (editor.part, theme::colour(editor.part));
        ui.panel(rect);
        rect = rect.shrink(8.0);
        let family = PARTS[part].family;
        if !PARTS[part].samples.is_empty() {
            let mut bar = rect.cut_top(20.0);
            slots(ui, &mut bar, editor);
            if family == Family::Pulsar {
                for (index, drawing) in PARTS[part].drawings.iter().enumerate() {
                    let name = spoken(drawing.key.trim_start_matches("drawn_").trim_end_matches("_curve"));
                    if ui
                        .toggle(
                            bar.column(index, PARTS[part].drawings.len(), 3.0),
                            &format!("Show {name}"),
                            &name,
                            self.drawing == index,
                            colour,
                        )
                        .clicked()
                    {
                        self.drawing = index;
                    }
                }
            }
        }
        let is_current = self.preview.part == part && !self.preview.samples.is_empty();
        let mut plot = Plot::new(ui, rect, colour, self.preview.seconds());
        plot.has_pitches = [Family::Drum, Family::Cloud, Family::DeepNote].contains(&family);
        match family {
            Family::Sampler | Family::Waveset => self.show_sample(ui, plot, editor),
            Family::Pulsar => self.show_drawing(ui, &plot, editor),
            _ if !is_current => {}
            _ => {
                let name = format!("Picture of {}", PARTS[part].name);
                ui.interact(rect, ui.scope_id().with(&name), Sense::hover())
                    .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &name));
                let sketches = &self.preview.sketches;
                match sketches.first().and_then(|(_, plot_items)| plot_items.first()) {
                    Some(PlotItem::Mode { .. }) => plot.modes(&sketches[0].1),
                    Some(PlotItem::Tone { .. }) => plot.tones(sketches),
                    Some(PlotItem::Band { .. }) => plot.cloud(sketches, &editor.activity.grains),
                    _ => plot.waveform(
                        &self.outline,
                        if family == Family::Drum { &self.pitch_curve } else { &[] },
                    ),
                }
            }
        }
    }

    fn refresh(&mut self, ui: &Ui, editor: &mut EditorState) {
        if let Some(preview) = self.job.take_result().and_then(|outcome| editor.session.check(outcome)) {
            (self.outline, self.pitch_curve) =
                (Outline::new(preview.samples.len(), |frame| preview.samples[frame]), preview.pitch_curve());
            self.preview = preview;
        }
        let wanted = Arc::new(Request::new(editor.part, &editor.session.sound.patch, &editor.session.assets));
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
        let track = sample.track(1.0);
        let (_, outline) = self.sample.insert(shown.unwrap_or_else(|| {
            (Arc::clone(&sample), Outline::new(sample.frames(), |frame| track.at(frame as f64)))
        }));
        plot.seconds = (sample.frames() as f64 / sample.rate()) as f32;
        plot.waveform(outline, &[]);

        let (rect, patch) = (plot.rect, &mut editor.session.sound.patch);
        let x_of = |share: f32| rect.min.x + share * rect.width();
        let markers: Vec<_> =
            ["start", "end"].into_iter().filter_map(|key| catalog().parts[editor.part].find(key)).collect();
        let [first, last] =
            [f32::min, f32::max].map(|pick| x_of(pick(patch.get(markers[0]), patch.get(markers[1]))));
        for outside in [rect.with_max_x(first), rect.with_min_x(last)] {
            ui.painter().rect_filled(outside, 0.0, theme::BACKGROUND.gamma_multiply(0.7));
        }
        for param in markers {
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
        let [share, brightness] = editor.activity.sample_playhead;
        plot.painter.vline(x_of(share), rect.y_range(), (1.5, theme::ACCENT.gamma_multiply(brightness)));
    }

    fn show_drawing(&self, ui: &Ui, plot: &Plot, editor: &mut EditorState) {
        let (place, sound) = (Place { part: editor.part, index: self.drawing }, &mut editor.session.sound);
        let (drawing, layout) = (&PARTS[place.part].drawings[place.index], &catalog().parts[place.part]);
        let points = sound.drawings.get(&place).map_or(drawing.default, Vec::as_slice).to_vec();
        let response = ui.labelled(
            plot.rect,
            &format!("Draw the {}", drawing.key.trim_start_matches("drawn_").replace('_', " ")),
            Sense::click_and_drag(),
        );
        // What the drawing needs in order to be heard: the pulsaret's choice, or the curve's depth.
        let switch = layout.find(&drawing.key.replace("drawn_", "").replace("_curve", "_depth"));
        let is_heard = switch.is_none_or(|param| {
            let control = &catalog().params[param].control;
            if control.choices().is_some() {
                control.display(sound.patch.get(param)) == "drawn"
            } else {
                sound.patch.get(param) != 0.0
            }
        });
        let touched = stroke(&response, DRAWN_POINTS);
        if !touched.is_empty() {
            let mut fine: Vec<_> =
                (0..DRAWN_POINTS).map(|point| drawn(&points, point as f32 / DRAWN_POINTS as f32)).collect();
            touched
                .into_iter()
                .for_each(|(point, height)| fine[point] = (1_000.0 * (2.0 * height - 1.0)).round() / 1_000.0);
            sound.drawings.insert(place, fine);
            if let Some(param) = switch.filter(|_| !is_heard) {
                let control = &catalog().params[param].control;
                sound.patch.set(param, control.parse("drawn").unwrap_or(control.max.min(1.0)));
            }
        }
        let hint = if is_heard { "Drag to draw" } else { "Not in use: drag to draw and use it" };
        plot.drawing(|share| drawn(&points, share), is_heard, hint, &self.preview);
    }
}

fn slots(ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
    let part = editor.part;
    for (index, slot) in PARTS[part].samples.iter().enumerate().rev() {
        let (place, title) = (Place { part, index }, spoken(slot.key));
        let file = editor.session.sound.samples.get(&place).and_then(|file| file.path.file_name());
        let file = file.map_or(if slot.built_in.is_some() { "built in" } else { "none" }.into(), |name| {
            name.to_string_lossy()
        });
        if ui
            .push(
                bar.cut_right(170.0),
                &format!("Choose {} {title}", PARTS[part].name),
                &format!("{title}: {file}"),
            )
            .clicked()
        {
            editor.dialog = Some(Dialog::samples(editor, place));
        }
    }
}
