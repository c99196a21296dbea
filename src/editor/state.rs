//! What every page works with: the sound, and what the user has chosen.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32};

use egui::{Color32, Rect};

use super::activity::Activity;
use super::fitting::{FitTarget, Fitting};
use super::held_note::HeldNote;
use super::history::EditGroup;
use super::job::Jobs;
use super::notice::Notice;
use super::recorder::Recorder;
use super::route_editing::RouteEditing;
use super::selection::Selection;
use super::session::{PluginAccess, Session};
use super::theme;
use super::user_files::UserFiles;
use super::widgets::param_title;
use crate::dsp::Sample;
use crate::engine::Action;
use crate::files::Error;
use crate::kit::{FamilyParams, ModelParams, PART_COUNT, ParamIndex, Slot, UnusedParams, catalog};
use crate::kit_import::Report;
use crate::preset::{PartNames, Preset, SampleFile};
use crate::render::Excerpt;
use crate::sequencer::{Lane, MAX_LANES, Order, PATTERNS, Pattern, Settings, Track};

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
    /// The dialog that adds layers to a part's sample.
    Layers(usize),
    /// The dialog that finds a missing sample.
    Locate(Slot),
    PresetFile,
    /// The dialog that opens a kit, and the one that says what went where.
    Kit,
    KitReport,
    Fit(FitTarget),
    Save,
    Export {
        excerpt: Excerpt,
        extension: &'static str,
    },
    ImportMidi,
    Tuning,
    /// The dialog for a drawing that is a list of pitches.
    Pitches(Slot),
    /// The dialog that morphs a macro. `Rename` also holds a macro's index.
    Morph(usize),
    Rename(usize),
    RenamePart(usize),
    /// Closes the dialog that is open.
    Close,
}

/// Work that is done in the background. A new task replaces a running one of the same kind.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Sound,
    Sample(Slot),
    /// Layers for a part. The group makes each such task a kind of its own.
    Layers(usize, EditGroup),
    Kit,
    /// Finding out whether some files are one drum. The group makes each such task a kind of its own.
    Comparing(EditGroup),
    /// Another drum of its kit for a part, or the fit of all of its strokes.
    Drum(usize),
    MidiImport,
    Audition,
    DragOut,
}

/// A task on a kit, as the footer shows it.
pub struct KitWork {
    pub task: Task,
    pub title: String,
    /// The share that is done, as the bits of an `f32`.
    pub share: Arc<AtomicU32>,
    /// How many drums on the task is to go.
    pub steps: i32,
}

/// The kit that was opened last.
pub struct OpenedKit {
    pub report: Report,
    pub paths: Vec<PathBuf>,
    pub is_fitted: bool,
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
    Layers(usize),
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
    /// The pattern and the layer on show.
    pub pattern: usize,
    pub layer: usize,
    /// The parameter whose lane is on show. If the chosen track has no such lane, its velocities are.
    pub lane: Option<ParamIndex>,
    pub selection: Selection,
    pub dialog: Option<DialogRequest>,
    pub recorder: Recorder,
    pub held_note: HeldNote,
    pub tasks: Jobs<Task, Result<PendingEdit, Error>>,
    /// The latest task of each kind on a kit, which may have ended.
    pub kit_work: Vec<KitWork>,
    pub opened_kit: Option<Arc<OpenedKit>>,
    /// The name of the preset that is being loaded.
    pub loading_preset: Option<String>,
    /// A file that is ready to be dragged out.
    pub file_to_drag: Option<PathBuf>,
    /// The file that is being dragged out, and the time at which that drag was last known to be under way.
    pub dragged_file: Option<(PathBuf, f64)>,
    /// A count that goes up whenever another preset replaces the whole sound, or its patterns.
    pub presets_opened: u64,
    /// The parts that "New kit" and a kit that is opened leave alone.
    pub locked: [bool; PART_COUNT],
    /// The places that accept a file. They, `names` and `unused` are rebuilt for each frame.
    pub drop_targets: Vec<(Rect, DropTarget)>,
    pub names: PartNames,
    pub unused: UnusedParams,
}

impl EditorState {
    /// `folder` holds the user's presets.
    pub fn new(plugin: Box<dyn PluginAccess>, folder: PathBuf) -> Self {
        let session = Session::new(plugin);
        Self {
            pattern: session.sound.patch.sequencer().pattern - 1,
            part: if session.is_effect() { catalog().effect_part().index } else { 0 },
            names: session.sound.part_names(),
            session,
            user_files: UserFiles::new(folder),
            activity: Activity::default(),
            fitting: Fitting::default(),
            route_editing: RouteEditing::Off,
            page: Page::Sound,
            lane: None,
            selection: Selection::default(),
            layer: 0,
            dialog: None,
            recorder: Recorder::default(),
            held_note: HeldNote::default(),
            tasks: Jobs::default(),
            kit_work: Vec::new(),
            opened_kit: None,
            loading_preset: None,
            file_to_drag: None,
            dragged_file: None,
            presets_opened: 0,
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
        self.handle_patterns_replaced();
        self.tasks.cancel(|task| matches!(task, Task::Kit | Task::Comparing(_)));
        self.cancel_work_for_parts(|_| true);
    }

    pub fn handle_patterns_replaced(&mut self) {
        self.presets_opened += 1;
        self.tasks.cancel(|task| task == Task::MidiImport);
    }

    /// Cancels the fits and the sample loads of parts that have been given other sounds.
    pub fn cancel_work_for_parts(&mut self, is_replaced: impl Fn(usize) -> bool) {
        let had_fit = self.fitting.cancel(&is_replaced);
        let had_load = self.tasks.cancel(|task| matches!(task, Task::Sample(Slot { part, .. }) | Task::Layers(part, _) | Task::Drum(part) if is_replaced(part)));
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

    pub fn shown_pattern(&self) -> &Pattern {
        &self.session.sound.song.patterns[self.pattern]
    }

    pub fn pattern_mut(&mut self) -> &mut Pattern {
        &mut self.session.sound.song.patterns[self.pattern]
    }

    /// Returns the length of the pattern on show.
    pub fn pattern_beats(&self) -> f64 {
        self.shown_pattern().beats(self.session.metre())
    }

    /// Turns to a pattern, and has the sequencer play it. The `pattern` control reaches only the first sixteen.
    pub fn choose_pattern(&mut self, pattern: usize) {
        self.pattern = pattern;
        // A key may have picked another pattern since the control last moved.
        if pattern >= PATTERNS
            || !self.session.sound.patch.set(catalog().sequencer[Settings::pattern], pattern as f32 + 1.0)
        {
            self.session.audition(Action::ChoosePattern(pattern));
        }
    }

    pub fn track(&mut self) -> &mut Track {
        let part = self.part;
        &mut self.pattern_mut().tracks[part]
    }

    /// Returns the family that the chosen part plays.
    pub fn family(&self) -> &'static FamilyParams {
        self.session.sound.patch.family(self.part)
    }

    /// Returns the model that the chosen part plays.
    pub fn model(&self) -> &'static ModelParams {
        self.family().model(&*self.shown_patch())
    }

    pub fn colour(&self, part: usize) -> Color32 {
        theme::colour(&self.session.sound, part)
    }

    /// Returns a parameter's full name, with the name that its part has now.
    pub fn title_of(&self, param: ParamIndex) -> String {
        param_title(&self.session.sound.patch, &self.names, param)
    }

    /// Returns the slot of the chosen part's sample that is on show, which is one of its layers if it has any.
    pub fn shown_slot(&self) -> Slot {
        let layer = Preset::layer_slot(self.part, self.layer);
        if self.session.sound.played_sample(layer).is_some() { layer } else { self.family().slot(0) }
    }

    /// Returns the slots that are played, but whose files could not be found.
    pub fn missing_samples(&self) -> Vec<Slot> {
        let is_silent =
            |slot: Slot| self.session.assets.sample(slot).is_some_and(|sample| sample.frames() == 0);
        let is_missing = |&(slot, file): &(Slot, &SampleFile)| file.bytes.is_none() && is_silent(slot);
        self.session.sound.played_samples().filter(is_missing).map(|(slot, _)| slot).collect()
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
        let (beats, bar_beats) = (self.pattern_beats(), self.session.metre().beats());
        let track = self.track();
        let length = if track.steps.is_empty() {
            track.steps_in(beats)
        } else {
            track.steps.len().max(track.steps_in(bar_beats))
        };
        let lanes = &mut track.lanes;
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
                values: vec![None; length],
            });
        }
        self.lane = Some(param);
    }
}
