//! What every page works with: the sound, and what the user has chosen.

use std::path::PathBuf;

use egui::{Rect, Ui};

use super::activity::Activity;
use super::fitting::{FitTarget, Fitting};
use super::route_editing::{self, RouteEditing};
use super::session::{Notice, PluginAccess, Session};
use super::theme;
use super::user_files::UserFiles;
use super::widgets::{ControlWidget, WidgetStyle};
use crate::files::Error;
use crate::kit::{ParamIndex, Route, Slot, catalog};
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
    /// Each of these is for a macro.
    Morph(usize),
    Rename(usize),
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
}

impl EditorState {
    /// `folder` holds the user's presets.
    pub fn new(plugin: Box<dyn PluginAccess>, folder: PathBuf) -> Self {
        let session = Session::new(plugin);
        Self {
            pattern: session.sound.patch.sequencer().pattern - 1,
            session,
            user_files: UserFiles::new(folder),
            activity: Activity::default(),
            fitting: Fitting::default(),
            route_editing: RouteEditing::Off,
            page: Page::Sound,
            part: 0,
            lane: 0,
            dialog: None,
        }
    }

    pub fn track(&mut self) -> &mut Track {
        &mut self.session.sound.song.patterns[self.pattern].tracks[self.part]
    }

    /// Turns to the lane of a parameter, adding it if there is none.
    pub fn show_lane(&mut self, part: usize, param: ParamIndex) {
        (self.part, self.page) = (part, Page::Sequencer);
        let lanes = &mut self.track().lanes;
        let index = lanes.iter().position(|lane| lane.param == param).unwrap_or(lanes.len());
        if index == MAX_LANES {
            return self.session.notice =
                Some(Notice::Failed(Error::new(format_args!("a track may have {MAX_LANES} lanes"))));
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

    /// A parameter, under its control's name unless another `caption` is given.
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

    /// The same, with more entries in its menu.
    pub fn show_param_with_menu(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: ParamIndex,
        style: WidgetStyle,
        caption: Option<&str>,
        entries: impl FnOnce(&mut Ui),
    ) {
        let (param, sound) = (&catalog().params[index], &self.session.sound);
        let (part, tracks) = (catalog().locking_part(index), &sound.song.patterns[self.pattern].tracks);
        let widget = ControlWidget {
            control: &param.control,
            name: &param.name,
            caption: caption.unwrap_or(param.control.name),
            style,
            colour: param.part.map_or(theme::ACCENT, theme::colour),
            has_lane: part.is_some_and(|part| tracks[part].lanes.iter().any(|lane| lane.param == index)),
            marks: route_editing::marks(&self.session, index),
        };
        let (mut value, source) = (sound.patch.get(index), self.route_editing.source_for(index));
        let before = source.map(|source| sound.modulation.depth(source, index));
        let (mut depth, mut wants_lane) = (before, false);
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
