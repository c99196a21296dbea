//! Files that are dropped on the window.

use std::path::PathBuf;

use egui::{Align2, Context, Id, LayerId, Order, Pos2, Rect, StrokeKind};

use super::fitting::FitTarget;
use super::loading::{kits, midi, presets, samples};
use super::notice::Notice;
use super::state::{DropTarget, EditorState};
use super::theme;
use super::widgets::RectCut;
use crate::codecs::kit_formats::{self, KitFormat};
use crate::codecs::midi::is_midi;
use crate::codecs::{audio, scala};
use crate::files::Error;
use crate::files::disk::has_extension;
use crate::files::listing::{name_of, without_metadata};
use crate::kit::{ModelChoice, Slot, Stroke};
use crate::kit_import::are_named_as_several_drums;
use crate::library::{self, Entry, LoadMode};
use crate::preset::SampleFile;

/// Of many files that are held over the window, this many are looked at in each frame.
const MAX_EXAMINED: usize = 64;

/// What a drop would do.
#[derive(Clone, Copy, PartialEq)]
enum DropAction {
    Preset,
    Kit { is_fitted: bool },
    Tuning,
    Pattern(usize),
    PlayAsItIs(usize),
    Fit(usize),
    Morph(usize),
    Sample(Slot),
    AddLayers(usize),
}

impl DropAction {
    /// Returns what a widget offers for a file, each with its share of the widget. A file that is of no other kind is
    /// treated as audio, which is recognised by its content.
    fn offers(
        paths: &[PathBuf],
        target: Option<DropTarget>,
        editor: &EditorState,
    ) -> Result<Vec<Self>, Error> {
        let path = &paths[0];
        let is_kit = is_kit(paths, target);
        let sound = &editor.session.sound;
        let source_of =
            |part: usize| sound.main_slot(part).filter(|_| sound.patch.family(part).spec.is_texture);
        let only = match target {
            Some(DropTarget::Part(_)) if is_kit => {
                return Ok([false, true].map(|is_fitted| Self::Kit { is_fitted }).into());
            }
            _ if is_kit => Self::Kit { is_fitted: editor.user_files.preferences.fits_kits },
            _ if kit_formats::has_foreign_extension(path) => {
                return kit_formats::refuse_foreign(path).map(|()| Vec::new());
            }
            _ if has_extension(path, library::EXTENSIONS) => Self::Preset,
            _ if has_extension(path, scala::EXTENSIONS) => Self::Tuning,
            Some(DropTarget::Pattern(pattern)) if is_midi(path) => Self::Pattern(pattern),
            _ if is_midi(path) => Self::Pattern(editor.pattern),
            Some(DropTarget::Sample(slot)) => Self::Sample(slot),
            Some(DropTarget::Layers(part)) => Self::AddLayers(part),
            Some(DropTarget::Part(part)) => {
                let morph = sound.patch.is_fitted(part).then_some(Self::Morph(part));
                let between = source_of(part).map(Self::Sample).or(morph);
                let offers = [Some(Self::PlayAsItIs(part)), between, Some(Self::Fit(part))];
                return Ok(offers.into_iter().flatten().collect());
            }
            Some(DropTarget::Pattern(_)) | None => match source_of(editor.part) {
                Some(slot) => Self::Sample(slot),
                None if ModelChoice::fitted_in(editor.family().family).is_some() => Self::Fit(editor.part),
                None => Self::PlayAsItIs(editor.part),
            },
        };
        Ok(vec![only])
    }

    fn caption(self) -> &'static str {
        match self {
            Self::PlayAsItIs(_) | Self::Kit { is_fitted: false } => "Play as it is",
            Self::Fit(_) | Self::Kit { is_fitted: true } => "Fit",
            Self::Morph(_) => "Morph to it",
            _ => "As its source",
        }
    }

    fn hint(self, name: &str, editor: &EditorState) -> String {
        let names = &editor.names;
        match self {
            Self::Preset => format!("Drop to open {name}"),
            Self::Kit { is_fitted: false } => format!("Drop to open {name} as a kit"),
            Self::Kit { is_fitted: true } => format!("Drop to fit a kit to {name}"),
            Self::Tuning => format!("Drop to tune to {name}"),
            Self::Pattern(pattern) => format!("Drop to make {name} pattern {}", pattern + 1),
            Self::PlayAsItIs(part) => format!("Drop to play {name} as it is on {}", names[part]),
            Self::Fit(part) => format!("Drop to fit {} to {name}", names[part]),
            Self::Morph(part) => format!("Drop to morph {} towards {name}", names[part]),
            Self::Sample(slot) => format!("Drop to load {name} into {}", names[slot.part]),
            Self::AddLayers(part) => format!("Drop to add {name} to the layers of {}", names[part]),
        }
    }

    /// Returns the widgets that stand for where the file goes.
    fn targets(self) -> Vec<DropTarget> {
        match self {
            Self::Preset | Self::Kit { .. } | Self::Tuning => Vec::new(),
            Self::Pattern(pattern) => vec![DropTarget::Pattern(pattern)],
            Self::PlayAsItIs(part) | Self::Fit(part) | Self::Morph(part) => vec![DropTarget::Part(part)],
            Self::Sample(slot) => vec![DropTarget::Part(slot.part), DropTarget::Sample(slot)],
            Self::AddLayers(part) => vec![DropTarget::Layers(part)],
        }
    }

    /// Performs the drop. Files whose names leave it open are a kit after all if they sound like different drums.
    fn perform(self, paths: Vec<PathBuf>, editor: &mut EditorState) {
        if matches!(self, Self::PlayAsItIs(_) | Self::Fit(_)) && are_named_as_several_drums(&paths).is_none()
        {
            let is_fitted = matches!(self, Self::Fit(_));
            return kits::open_if_several(editor, paths, is_fitted, move |editor, paths| {
                self.apply(paths, editor)
            });
        }
        self.apply(paths, editor);
    }

    /// A sample or a fit treats several files as hits of one drum; any other action uses the first file.
    fn apply(self, paths: Vec<PathBuf>, editor: &mut EditorState) {
        let first = paths[0].clone();
        if let Self::PlayAsItIs(part)
        | Self::Fit(part)
        | Self::Morph(part)
        | Self::Sample(Slot { part, .. }) = self
        {
            editor.part = part;
        }
        match self {
            Self::Preset => presets::load(
                editor,
                Entry::of_file(&first, &editor.user_files.folder),
                LoadMode::Whole,
                None,
            ),
            Self::Kit { is_fitted } => kits::open(editor, paths, is_fitted),
            Self::Tuning => {
                let outcome = editor.session.sound.load_tuning(&first);
                let done = |()| Notice::done(format!("Tuned to {}", name_of(&first)));
                editor.session.notice = Some(outcome.map_or_else(Notice::failed, done));
            }
            Self::Pattern(pattern) => midi::import(editor, pattern, first),
            Self::PlayAsItIs(part) => samples::play_as_it_is(editor, part, paths),
            Self::Fit(part) | Self::Morph(part) => {
                let files = paths.into_iter().map(SampleFile::at).collect();
                samples::fit(
                    editor,
                    FitTarget { part, stroke: Stroke::PLAIN, is_morph: self == Self::Morph(part) },
                    files,
                );
            }
            Self::Sample(slot) => samples::load(editor, slot, first, None),
            Self::AddLayers(part) => samples::add_layers(editor, part, paths),
        }
    }
}

/// Returns whether some paths are a kit: a folder, a kit's file, or audio files that are named as different drums.
fn is_kit(paths: &[PathBuf], target: Option<DropTarget>) -> bool {
    let paths = Vec::from_iter(paths.iter().step_by(paths.len().div_ceil(MAX_EXAMINED)).cloned());
    let sounds = Vec::from_iter(paths.iter().filter(|path| has_extension(path, audio::EXTENSIONS)).cloned());
    let is_for_layers = matches!(target, Some(DropTarget::Layers(_)));
    paths.iter().any(|path| path.is_dir() || KitFormat::of(path).is_some())
        || (!is_for_layers && are_named_as_several_drums(&sounds) == Some(true))
}

/// Returns one of the equal zones of a widget. Those of a flat widget lie side by side.
fn zone(rect: Rect, index: usize, count: usize) -> Rect {
    if rect.aspect_ratio() > 8.0 { rect.column(index, count, 0.0) } else { rect.row(index, count, 0.0) }
}

/// Handles a drop on the targets that this frame's widgets have registered. While a file is held over the window,
/// returns a hint of what a drop would do.
pub fn handle_files(context: &Context, editor: &mut EditorState) -> Option<Notice> {
    let (pointer, hovered, dropped) = context.input(|input| {
        let dropped = Vec::from_iter(input.raw.dropped_files.iter().map(|file| file.path().to_owned()));
        let hovered = Vec::from_iter(input.raw.hovered_files.iter().filter_map(|file| file.path.clone()));
        (
            input.pointer.latest_pos().unwrap_or(Pos2::NAN),
            without_metadata(&hovered),
            without_metadata(&dropped),
        )
    });
    // A file that was dragged out of this window and let go over it again is not meant as a drop.
    let own = editor.dragged_file.as_ref().map(|(path, _)| name_of(path));
    let path = dropped.first().or(hovered.first()).filter(|path| Some(name_of(path)) != own)?;
    let (rect, target) =
        editor.drop_targets.iter().copied().rfind(|(rect, _)| rect.contains(pointer)).unzip();
    let rect = rect.unwrap_or(Rect::NOTHING);
    let offers = DropAction::offers(if dropped.is_empty() { &hovered } else { &dropped }, target, editor);
    let chosen = |offers: &[DropAction]| {
        offers
            [(0..offers.len()).find(|&index| zone(rect, index, offers.len()).contains(pointer)).unwrap_or(0)]
    };
    if dropped.is_empty() {
        let name = if hovered.len() > 1 { format!("{} files", hovered.len()) } else { name_of(path) };
        return Some(offers.map_or_else(Notice::failed, |offers| {
            mark(context, rect, &offers, chosen(&offers), editor);
            Notice::done(chosen(&offers).hint(&name, editor))
        }));
    }
    editor.session.notice = None;
    if let Some(offers) = editor.session.check(offers) {
        chosen(&offers).perform(dropped, editor);
    }
    None
}

/// Outlines where a file would go. A widget that offers several things shows a zone for each.
fn mark(context: &Context, rect: Rect, offers: &[DropAction], chosen: DropAction, editor: &EditorState) {
    let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop targets")));
    for (index, &offer) in offers.iter().enumerate().filter(|_| offers.len() > 1) {
        let (fill, ink) =
            if offer == chosen { (theme::FOCUS, theme::BACKGROUND) } else { (theme::RAISED, theme::TEXT) };
        let place = zone(rect, index, offers.len());
        let font = if place.height() > 60.0 { theme::TITLE } else { theme::SMALL };
        painter.rect_filled(
            place.shrink(1.0),
            theme::CORNER,
            fill.gamma_multiply(if place.height() > 60.0 { 0.8 } else { 1.0 }),
        );
        painter.text(place.center(), Align2::CENTER_CENTER, offer.caption(), font, ink);
    }
    let targets = chosen.targets();
    let rects = editor.drop_targets.iter().filter(|(_, own)| targets.contains(own)).map(|(rect, _)| *rect);
    for rect in rects.chain(targets.is_empty().then(|| context.content_rect())) {
        painter.rect_stroke(rect, theme::CORNER, (2.0, theme::FOCUS), StrokeKind::Inside);
    }
}
