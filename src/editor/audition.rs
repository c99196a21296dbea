//! Letting the user hear what has just been loaded. An audition is rendered apart, so the engine's own notes play on.

use std::sync::Arc;

use super::state::{EditorState, PendingEdit, Task};
use crate::dsp::Sample;
use crate::engine::Recording;
use crate::preset::SampleFile;
use crate::render::Excerpt;

/// Plays the sound's pattern if it has one, or else its one part or a beat on its kit.
pub fn play_sound(editor: &mut EditorState) {
    let sound = &editor.session.sound;
    let settings = sound.patch.sequencer();
    let part = sound.main_part();
    let pattern =
        sound.song.chain.first().filter(|_| settings.song).map_or(settings.pattern - 1, |link| link.pattern);
    let has_pattern = sound.song.patterns[pattern].has_hits();
    let is_heard_anyway =
        editor.session.is_effect() || (has_pattern && settings.on && editor.session.monitor().is_playing());
    match part {
        _ if is_heard_anyway => stop(editor),
        _ if has_pattern => play(editor, Excerpt::Pattern { pattern, is_loop: false }),
        Some(part) => play_part(editor, part),
        None => play(editor, Excerpt::Beat),
    }
}

pub fn play_part(editor: &mut EditorState, part: usize) {
    play(editor, Excerpt::Hit { part });
}

fn play(editor: &mut EditorState, excerpt: Excerpt) {
    if editor.user_files.preferences.is_audition_off {
        return;
    }
    editor.session.commit(false);
    let bounce = editor.session.bounce(excerpt);
    editor.start(Task::Audition, move |is_cancelled| Ok(send(bounce.audition(is_cancelled)?.into())));
}

pub fn play_file(editor: &mut EditorState, file: SampleFile) {
    if !editor.user_files.preferences.is_audition_off {
        editor.start(Task::Audition, move |_| Ok(send(file.sample()?)));
    }
}

fn send(sample: Arc<Sample>) -> PendingEdit {
    PendingEdit::new(Vec::new(), |editor| {
        editor.session.monitor().recording.send(Recording { part: None, sample })
    })
}

pub fn stop(editor: &mut EditorState) {
    editor.tasks.cancel(|task| task == Task::Audition);
    editor.session.monitor().recording.send(Recording::silence());
}
