//! Dragging a pattern, the song or a hit out of the window, as a file.
//!
//! A DAW often goes on reading such a file where it lies, so the file is kept among the exports.

use std::fs;
use std::path::PathBuf;

use egui::{Context, CursorIcon, Id, Rect, Response};

use super::notice::Notice;
use super::state::{EditorState, PendingEdit, Task};
use crate::files::{create_folder, tree};
use crate::kit::catalog;
use crate::library::{free_name, path_for};
use crate::render::{Bounce, Excerpt};
use crate::sequencer::Settings;

/// The distance outside its widget at which a drag begins, so that a pad can be played loosely.
pub const MARGIN: f32 = 24.0;
/// A drop reaches the window within this long of the end of its drag.
const DROP_SECONDS: f64 = 1.0;

fn dragged_file() -> Id {
    Id::unique("the file to drag out")
}

/// The file that the system is to start dragging, if there is one.
pub fn take_dragged_file(context: &Context) -> Option<PathBuf> {
    context.data_mut(|data| data.remove_temp(dragged_file()))
}

/// Makes a widget a place to drag an excerpt from, and returns whether such a drag is under way. It begins when the
/// pointer leaves an `area`.
pub fn handle_drag(
    response: &Response,
    area: Rect,
    editor: &mut EditorState,
    excerpt: Excerpt,
    extension: &'static str,
) -> bool {
    let context = &response.ctx;
    let id = response.id.with("is dragged out");
    let pointer =
        response.interact_pointer_pos().filter(|_| response.dragged_by(egui::PointerButton::Primary));
    let was_dragged = context.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
    if !pointer.is_some_and(|pointer| was_dragged || !area.expand(MARGIN).contains(pointer)) {
        return false;
    }
    context.data_mut(|data| data.insert_temp(id, true));
    context.set_cursor_icon(CursorIcon::Copy);
    if !was_dragged {
        render(editor, excerpt, extension);
    }
    true
}

/// Passes a file that is ready to the system, if the button is still down. Forgets the file once its drag is over.
pub fn update(context: &Context, editor: &mut EditorState) {
    let time = context.input(|input| input.time);
    if let Some(path) =
        editor.file_to_drag.take().filter(|_| context.input(|input| input.pointer.primary_down()))
    {
        context.data_mut(|data| data.insert_temp(dragged_file(), path.clone()));
        editor.dragged_file = Some((path, time));
    }
    // No frame need be drawn while the pointer is elsewhere, so a button that is still down counts however late.
    let (was_down, is_hovering) = context.input(|input| {
        let is_held = (input.pointer.primary_down() && !input.pointer.primary_pressed())
            || input.pointer.primary_released();
        (is_held, !input.raw.hovered_files.is_empty())
    });
    editor.dragged_file.take_if(|(_, seen_at)| time - *seen_at > DROP_SECONDS && !was_down);
    if let Some((_, seen_at)) = editor.dragged_file.as_mut().filter(|_| was_down || is_hovering) {
        *seen_at = time;
    }
}

/// Starts rendering the file to drag. A pattern is rendered at the host's tempo, so that it fits the song.
fn render(editor: &mut EditorState, excerpt: Excerpt, extension: &'static str) {
    let session = &editor.session;
    let folder = editor.user_files.exports();
    let mut patch = session.sound.patch.clone();
    session.monitor().host_tempo().map(|tempo| patch.set(catalog().sequencer[Settings::tempo], tempo));
    let what = match excerpt {
        Excerpt::Pattern { pattern, .. } if extension == "mid" => format!("pattern {}", pattern + 1),
        Excerpt::Pattern { pattern, .. } => {
            format!("pattern {} {:.0} BPM", pattern + 1, patch.sequencer().tempo)
        }
        Excerpt::Song if extension == "mid" => "song".to_owned(),
        Excerpt::Song => format!("song {:.0} BPM", patch.sequencer().tempo),
        Excerpt::Hit { part } => {
            editor.names[part].replace(|letter: char| !letter.is_alphanumeric(), " ").trim().to_owned()
        }
        Excerpt::Beat => "beat".to_owned(),
    };
    let what = if path_for(&folder, &what, extension).is_ok() { what } else { "hit".to_owned() };
    let name = format!("{} {what}", session.sound.file_stem());
    // A project may have brought a name that no file can have.
    let name = if path_for(&folder, &name, extension).is_ok() { name } else { what };
    let bounce = Bounce { patch, ..session.bounce(excerpt) };
    editor.start(Task::DragOut, move |is_cancelled| {
        create_folder(&folder)?;
        let path = folder.join(format!("{}.{extension}", free_name(&folder, &name, extension)));
        bounce.write(&path, is_cancelled)?;
        let earlier = (1..).map(|number| folder.join(format!("{name} ({number}).{extension}")));
        let same = earlier.take_while(|other| *other != path).find(|other| tree::is_same(other, &path));
        let path = same.filter(|_| fs::remove_file(&path).is_ok()).unwrap_or(path);
        Ok(PendingEdit::new(Vec::new(), |editor| {
            editor.session.notice = Some(Notice::done(format!("Exported {}", path.display())));
            editor.file_to_drag = Some(path);
        }))
    });
}
