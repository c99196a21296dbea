//! What every page works with: the sound, and what the user has chosen.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use egui::{Rect, Ui};

use super::activity::Activity;
use super::fitting::{FitTarget, Fitting};
use super::held_note::HeldNote;
use super::job::Jobs;
use super::notice::Notice;
use super::recorder::Recorder;
use super::route_editing::{self, RouteEditing};
use super::session::{PluginAccess, Session};
use super::user_files::UserFiles;
use super::widgets::{ControlWidget, WidgetStyle};
use super::{ardour, theme};
use crate::dsp::Sample;
use crate::files::Error;
use crate::kit::{FamilyParams, ModelParams, PART_COUNT, ParamIndex, Route, Slot, UnusedParams, catalog};
use crate::params::Control;
use crate::sequencer::{Lane, MAX_LANES, Order, Track};

pub const NEW_LANE_LENGTH: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Sound,
    Sequencer,
    Mixer,
    Modulation,
}

/// A dialog that a widget has asked for.
#[derive(Clone, Copy)]
pub enum DialogRequest {
    Presets,
    Samples(Slot),
    Fit(FitTarget),
    Save,
    Export {
        extension: &'static str,
        is_loop: bool,
    },
    ImportMidi,
    Tuning,
    /// The dialog for a drawing that is a list of pitches.
    Pitches(Slot),
    /// The dialog that morphs a macro. `Rename` also holds a macro's index.
    Morph(usize),
    Rename(usize),
    /// Closes the dialog that is open.
    Close,
}

/// Work that is done in the background. A new task replaces a running one of the same kind.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Sound,
    Sample(Slot),
    MidiImport,
    Audition,
    DragOut,
}

/// An edit that a background task has prepared, and that the window has yet to apply.
pub struct PendingEdit {
    /// Decoded samples, kept until the edit has been passed to the plugin, which then need not decode them.
    samples: Vec<Arc<Sample>>,
    edit: Box<dyn FnOnce(&mut EditorState) + Send>,
}

impl PendingEdit {
    pub fn new(samples: Vec<Arc<Sample>>, edit: impl FnOnce(&mut EditorState) + Send + 'static) -> Self {
        Self { samples, edit: Box::new(edit) }
    }
}

/// What a file is for, if it is dropped on a widget.
#[derive(Clone, Copy, PartialEq)]
pub enum DropTarget {
    Part(usize),
    Sample(Slot),
    Pattern(usize),
}

pub struct EditorState {
    pub session: Session,
    pub user_files: UserFiles,
    pub activity: Activity,
    pub fitting: Fitting,
    pub route_editing: RouteEditing,
    pub page: Page,
    pub part: usize,
    /// The pattern and the lane on show.
    pub pattern: usize,
    pub lane: usize,
    pub dialog: Option<DialogRequest>,
    pub recorder: Recorder,
    pub held_note: HeldNote,
    pub tasks: Jobs<Task, Result<PendingEdit, Error>>,
    /// The name of the preset that is being loaded.
    pub loading_preset: Option<String>,
    /// A file that is ready to be dragged out.
    pub file_to_drag: Option<PathBuf>,
    /// The file that is being dragged out, and the time at which that drag was last known to be under way.
    pub dragged_file: Option<(PathBuf, f64)>,
    /// A count that goes up whenever another preset replaces the whole sound.
    pub presets_opened: u64,
    /// Whether the preset browser loads only the chosen part.
    pub loads_part_only: bool,
    /// The parts that "New kit" leaves alone.
    pub locked: [bool; PART_COUNT],
    /// The places that accept a file. They and `unused` are rebuilt for each frame.
    pub drop_targets: Vec<(Rect, DropTarget)>,
    pub unused: UnusedParams,
}

impl EditorState {
    /// `folder` holds the user's presets.
    pub fn new(plugin: Box<dyn PluginAccess>, folder: PathBuf) -> Self {
        let session = Session::new(plugin);
        Self {
            pattern: session.sound.patch.sequencer().pattern - 1,
            part: if session.is_effect() { catalog().effect_part().index } else { 0 },
            session,
            user_files: UserFiles::new(folder),
            activity: Activity::default(),
            fitting: Fitting::default(),
            route_editing: RouteEditing::Off,
            page: Page::Sound,
            lane: 0,
            dialog: None,
            recorder: Recorder::default(),
            held_note: HeldNote::default(),
            tasks: Jobs::default(),
            loading_preset: None,
            file_to_drag: None,
            dragged_file: None,
            presets_opened: 0,
            loads_part_only: false,
            locked: [false; PART_COUNT],
            drop_targets: Vec::new(),
            unused: UnusedParams::default(),
        }
    }

    pub fn start(
        &mut self,
        task: Task,
        work: impl FnOnce(&AtomicBool) -> Result<PendingEdit, Error> + Send + 'static,
    ) {
        self.tasks.start(task, work);
    }

    /// Counts a preset that has replaced the sound, and cancels the work for the old sound so that none of it lands in
    /// the new one.
    pub fn handle_preset_replaced(&mut self) {
        self.presets_opened += 1;
        self.tasks.cancel(|task| task == Task::MidiImport);
        self.cancel_work_for_parts(|_| true);
    }

    /// Cancels the fits and the sample loads of parts that have been given other sounds.
    pub fn cancel_work_for_parts(&mut self, is_replaced: impl Fn(usize) -> bool) {
        let had_fit = self.fitting.cancel(&is_replaced);
        let had_load = self.tasks.cancel(|task| matches!(task, Task::Sample(slot) if is_replaced(slot.part)));
        if had_fit || had_load {
            let work = if had_fit { "A fit" } else { "Loading a sample" };
            let notice = Notice::done(format!("{work} was cancelled, since its part has another sound now"));
            self.session.notice.take_if(|earlier| !earlier.is_error);
            self.session.notice.get_or_insert(notice);
        }
    }

    /// Applies the result of each finished task as one edit, apart from any that the mouse is making.
    pub fn apply_finished_tasks(&mut self) {
        while let Some((task, outcome)) = self.tasks.take_result() {
            self.loading_preset.take_if(|_| task == Task::Sound);
            let Some(PendingEdit { samples, edit }) = self.session.check(outcome.flatten()) else { continue };
            if let Task::Audition | Task::DragOut = task {
                edit(self);
                continue;
            }
            self.session.commit(false);
            edit(self);
            self.session.commit(false);
            drop(samples);
        }
    }

    pub fn track(&mut self) -> &mut Track {
        &mut self.session.sound.song.patterns[self.pattern].tracks[self.part]
    }

    /// Returns the family that the chosen part plays.
    pub fn family(&self) -> &'static FamilyParams {
        self.session.sound.patch.family(self.part)
    }

    /// Returns the model that the chosen part plays.
    pub fn model(&self) -> &'static ModelParams {
        self.family().model(&self.session.sound.patch)
    }

    pub fn drawing(&self, slot: Slot) -> &[f32] {
        self.session.sound.drawings.get(&slot).map_or(slot.drawing().default, Vec::as_slice)
    }

    /// Sets a drawing's points, and brings the drawing into use.
    pub fn set_drawing(&mut self, slot: Slot, points: Vec<f32>) {
        for (param, value) in self.switches_that_are_off(slot) {
            self.session.sound.patch.set(param, value);
        }
        self.session.sound.drawings.insert(slot, points);
    }

    /// The controls that keep a drawing from being heard, each with a value that would not.
    pub fn switches_that_are_off(&self, slot: Slot) -> Vec<(ParamIndex, f32)> {
        let switches = slot.drawing().switches().filter_map(|switch| {
            let param = catalog().param_for(catalog().family_of(slot), &switch.control)?;
            (!switch.is_on(self.session.sound.patch.get(param))).then_some((param, switch.on))
        });
        switches.collect()
    }

    /// Turns to the lane of a parameter, adding it if there is none.
    pub fn show_lane(&mut self, part: usize, param: ParamIndex) {
        self.part = part;
        self.page = Page::Sequencer;
        let lanes = &mut self.track().lanes;
        let index = lanes.iter().position(|lane| lane.param == param).unwrap_or(lanes.len());
        if index == MAX_LANES {
            return self.session.notice =
                Some(Notice::failed(Error::new(format_args!("a track may have {MAX_LANES} lanes"))));
        }
        if index == lanes.len() {
            lanes.push(Lane {
                param,
                control: catalog().control(param),
                order: Order::Forward,
                values: vec![None; NEW_LANE_LENGTH],
            });
        }
        self.lane = index;
    }

    /// Shows a parameter, under its control's name unless another `caption` is given.
    pub fn show_param(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: ParamIndex,
        style: WidgetStyle,
        caption: Option<&str>,
    ) {
        self.show_param_with_menu(ui, rect, index, style, caption, |_| {});
    }

    /// Shows a parameter as [`show_param`](Self::show_param) does, with more entries in its menu.
    pub fn show_param_with_menu(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: ParamIndex,
        style: WidgetStyle,
        caption: Option<&str>,
        entries: impl FnOnce(&mut Ui),
    ) {
        let param = &catalog().params[index];
        let sound = &self.session.sound;
        let part = catalog().locking_part(index);
        let tracks = &sound.song.patterns[self.pattern].tracks;
        let widget = ControlWidget {
            control: &Control { default: self.session.default_sound.patch.get(index), ..param.control },
            name: &param.name,
            caption: caption.unwrap_or(param.control.name),
            style,
            colour: param.part.map_or(theme::ACCENT, theme::colour),
            has_lane: part.is_some_and(|part| tracks[part].lanes.iter().any(|lane| lane.param == index)),
            marks: route_editing::marks(&self.session, index),
            needs: self.unused.get(index).map(|unused| unused.needs),
            remark: ardour::remark_on(index).filter(|_| self.session.is_in_ardour()),
        };
        let mut value = sound.patch.get(index);
        let source = self.route_editing.source_for(index);
        let before = source.map(|source| sound.modulation.depth(source, index));
        let mut depth = before;
        let mut wants_lane = false;
        widget.show_modulated(ui, rect, &mut value, depth.as_mut(), |ui| {
            wants_lane = part.is_some()
                && ui.button(if widget.has_lane { "Show its lane" } else { "Add a lane" }).clicked();
            self.route_editing.menu(ui, &mut self.session, index);
            entries(ui);
        });
        self.session.sound.patch.set(index, value);
        if let Some((source, depth)) = source.zip(depth).filter(|_| depth != before) {
            route_editing::set_route(&mut self.session, Route { source, target: index, depth });
        }
        if let Some(part) = part.filter(|_| wants_lane) {
            self.show_lane(part, index);
        }
    }
}
