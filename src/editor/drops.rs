//! Files that are dropped on the window.

use std::path::{Path, PathBuf};

use egui::{Context, Id, LayerId, Order, Rect, StrokeKind};

use super::fitting::FitTarget;
use super::loading::{midi, presets, samples};
use super::notice::Notice;
use super::state::{DropTarget, EditorState};
use super::theme;
use crate::codecs::midi::is_midi;
use crate::codecs::scala;
use crate::files::Error;
use crate::files::disk::has_extension;
use crate::files::listing::{name_of, without_metadata};
use crate::kit::{PARTS, Slot, Stroke};
use crate::library::{self, Entry};
use crate::preset::SampleFile;

/// What a drop would do.
#[derive(Clone, Copy)]
enum DropAction {
    Preset,
    Tuning,
    Pattern(usize),
    Fit(usize),
    Sample(Slot),
}

impl DropAction {
    /// A file that is of no other kind is treated as audio, which is recognised by its content.
    fn of(path: &Path, target: Option<DropTarget>, editor: &EditorState) -> Result<Self, Error> {
        let part = match target {
            _ if path.is_dir() => {
                return Err(Error::new(format_args!(
                    "{} is a folder. Drop one of the files in it.",
                    name_of(path)
                )));
            }
            _ if has_extension(path, library::EXTENSIONS) => return Ok(Self::Preset),
            _ if has_extension(path, scala::EXTENSIONS) => return Ok(Self::Tuning),
            Some(DropTarget::Pattern(pattern)) if is_midi(path) => return Ok(Self::Pattern(pattern)),
            _ if is_midi(path) => return Ok(Self::Pattern(editor.pattern)),
            Some(DropTarget::Sample(slot)) => return Ok(Self::Sample(slot)),
            Some(DropTarget::Part(part)) => part,
            Some(DropTarget::Pattern(_)) | None => editor.part,
        };
        let family = editor.session.sound.patch.family(part);
        match (crate::kit::ModelChoice::fitted_in(family.family), family.sample_slots().next()) {
            (Some(_), _) => Ok(Self::Fit(part)),
            (None, Some(slot)) => Ok(Self::Sample(slot)),
            (None, None) => Err(Error::new(format_args!(
                "{} plays no recordings. Drop one on a drum, a sampler, the cloud, the pulsar or the waveset.",
                PARTS[part].name
            ))),
        }
    }

    fn hint(self, name: &str) -> String {
        match self {
            Self::Preset => format!("Drop to open {name}"),
            Self::Tuning => format!("Drop to tune to {name}"),
            Self::Pattern(pattern) => format!("Drop to make {name} pattern {}", pattern + 1),
            Self::Fit(part) => format!("Drop to fit {} to {name}", PARTS[part].name),
            Self::Sample(slot) => format!("Drop to load {name} into {}", PARTS[slot.part].name),
        }
    }

    /// Returns the widgets that stand for where the file goes.
    fn targets(self) -> Vec<DropTarget> {
        match self {
            Self::Preset | Self::Tuning => Vec::new(),
            Self::Pattern(pattern) => vec![DropTarget::Pattern(pattern)],
            Self::Fit(part) => vec![DropTarget::Part(part)],
            Self::Sample(slot) => vec![DropTarget::Part(slot.part), DropTarget::Sample(slot)],
        }
    }

    /// Performs the drop. A fit treats several files as hits of one drum; any other action uses the first file.
    fn apply(self, paths: Vec<PathBuf>, editor: &mut EditorState) {
        let first = paths[0].clone();
        match self {
            Self::Preset => presets::load(editor, Entry::of_file(&first, &editor.user_files.folder), None),
            Self::Tuning => {
                let outcome = editor.session.sound.load_tuning(&first);
                editor.session.notice =
                    Some(outcome.map_or_else(Notice::failed, |()| {
                        Notice::done(format!("Tuned to {}", name_of(&first)))
                    }));
            }
            Self::Pattern(pattern) => midi::import(editor, pattern, first),
            Self::Fit(part) => {
                editor.part = part;
                samples::fit(
                    editor,
                    FitTarget { part, stroke: Stroke::PLAIN },
                    paths.into_iter().map(SampleFile::at).collect(),
                );
            }
            Self::Sample(slot) => {
                editor.part = slot.part;
                samples::load(editor, slot, first, None);
            }
        }
    }
}

/// Handles a drop on the targets that this frame's widgets have registered. While a file is held over the window,
/// returns a hint of what a drop would do.
pub fn handle_files(context: &Context, editor: &mut EditorState) -> Option<Notice> {
    let (pointer, hovered, dropped) = context.input(|input| {
        let dropped = Vec::from_iter(input.raw.dropped_files.iter().map(|file| file.path().to_owned()));
        let hovered = Vec::from_iter(input.raw.hovered_files.iter().filter_map(|file| file.path.clone()));
        (input.pointer.latest_pos(), without_metadata(&hovered), without_metadata(&dropped))
    });
    // A file that was dragged out of this window and let go over it again is not meant as a drop.
    let own = editor.dragged_file.as_ref().map(|(path, _)| name_of(path));
    let path = dropped.first().or(hovered.first()).filter(|path| Some(name_of(path)) != own)?;
    let is_under = |(rect, _): &&(Rect, DropTarget)| pointer.is_some_and(|pointer| rect.contains(pointer));
    let action =
        DropAction::of(path, editor.drop_targets.iter().rfind(is_under).map(|(_, target)| *target), editor);
    if dropped.is_empty() {
        action.iter().for_each(|action| mark(context, &action.targets(), editor));
        return Some(action.map_or_else(Notice::failed, |action| Notice::done(action.hint(&name_of(path)))));
    }
    editor.session.notice = None;
    if let Some(action) = editor.session.check(action) {
        action.apply(dropped, editor);
    }
    None
}

fn mark(context: &Context, targets: &[DropTarget], editor: &EditorState) {
    let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop targets")));
    let rects = editor.drop_targets.iter().filter(|(_, own)| targets.contains(own)).map(|(rect, _)| *rect);
    for rect in rects.chain(targets.is_empty().then(|| context.content_rect())) {
        painter.rect_stroke(rect, theme::CORNER, (2.0, theme::FOCUS), StrokeKind::Inside);
    }
}
