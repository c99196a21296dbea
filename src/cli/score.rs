//! What a render plays, and with which sound.

use super::args::Render;
use super::report::report;
use crate::codecs::midi;
use crate::engine::{Action, KIT_CHANNEL, KeyMap, Notes, Score, tempo_of};
use crate::files::Error;
use crate::kit::{Assets, Globals, PARTS, Patch, catalog, find_part};
use crate::preset::Preset;
use crate::sequencer::{Settings, USUAL_BARS};

/// Changes a preset as the options say, and returns its assets.
pub fn prepare(args: &mut Render, preset: &mut Preset) -> Result<Assets, Error> {
    args.changes.rearrange(preset)?;
    // With nothing else to play, a preset of one part is heard by striking that part.
    let only_part = preset.only_part().filter(|_| !args.has_notes() && !args.asks_for_bars());
    let has_something_else = args.has_notes() || only_part.is_some();
    // An effect plays a pattern only if its preset does.
    let plays_pattern = !has_something_else && (args.input.is_none() || preset.patch.sequencer().on);
    preset.patch.set(catalog().sequencer[Settings::on], (plays_pattern || args.asks_for_bars()).into());
    preset.patch.set(catalog().sequencer[Settings::midi_out], args.midi_out.is_some().into());
    // The samples that are given are decoded first and held, since a fault in one of them is an error.
    let _given = args.changes.apply(preset)?;
    if let Some(seed) = &args.seed {
        let outcome = preset.patch.set_text(catalog().globals[Globals::seed], seed);
        outcome.map_err(|error| Error::new(error).at("--seed"))?;
    }
    let is_drone = |part: &usize| preset.patch.family(*part).is_droning(&preset.patch);
    args.hit.extend(only_part.filter(|part| !is_drone(part)).map(|part| (PARTS[part].id.to_owned(), 1.0)));
    // A sample that the preset has lost is only a warning, as it would be in a host.
    let (assets, missing) = preset.assets();
    missing.iter().for_each(report);
    Ok(assets)
}

pub fn score(args: &Render, preset: &Preset, input_seconds: Option<f64>) -> Result<Score, Error> {
    let settings = preset.patch.sequencer();
    let song = &preset.song;
    let mut score = match &args.midi {
        Some(path) => {
            let file = midi::load(path)?;
            file.warning.iter().for_each(report);
            if plays_other_instruments_as_drums(&file.score, &preset.patch) {
                let advice = "it has drums on channel 10 and notes on others, and all of them play the kit; --set key_map=general_midi plays only its drums";
                report(&Error::in_file(path, advice));
            }
            file.into_score(song.metre)
        }
        None => Score::from_bar(
            args.start_bar.unwrap_or(1) - 1,
            args.bpm.unwrap_or(tempo_of(&preset.patch)),
            song.metre,
        ),
    };
    if settings.on {
        let is_chained = settings.song && !song.chain.is_empty();
        let patterns: Vec<_> = if is_chained {
            song.chain.iter().map(|link| link.pattern).collect()
        } else {
            vec![settings.pattern - 1]
        };
        let sounds_anyway = args.has_notes()
            || args.input.is_some()
            || preset.patch.families().any(|family| family.is_droning(&preset.patch));
        if !sounds_anyway && !patterns.iter().any(|&pattern| song.patterns[pattern].has_hits()) {
            let what =
                if is_chained { "the chain".to_owned() } else { format!("pattern {}", settings.pattern) };
            return Err(Error::in_file(
                &args.preset,
                format_args!("there is nothing to play, for {what} is empty; give --hit, --note or --midi"),
            ));
        }
        match (args.bars, args.seconds) {
            (Some(bars), _) => {
                let end = score.end_sequencer_after(bars.into());
                if args.is_loop {
                    score.cut_at(end);
                }
            }
            (None, Some(seconds)) => score.end_sequencer_at(seconds),
            (None, None) if args.midi.is_some() || args.input.is_some() => {
                score.end_sequencer_at(score.seconds.max(input_seconds.unwrap_or(0.0)))
            }
            (None, None) => {
                score.end_sequencer_after(if is_chained {
                    song.chain_bars() as f64
                } else {
                    USUAL_BARS.into()
                });
            }
        }
    }
    if !(args.is_loop && args.bars.is_some()) {
        score.seconds = score.seconds.max(input_seconds.unwrap_or(0.0));
    }
    score
        .actions
        .extend(args.freeze_at.map(|seconds| (seconds, Action::Set { param: catalog().freeze, value: 1.0 })));
    if args.is_loop && score.seconds == 0.0 {
        return Err(Error::new("a loop needs a length; give --bars, --midi or --input").at("--loop"));
    }
    for (id, velocity) in &args.hit {
        let part = find_part(id).map_err(|error| Error::new(error).at("--hit"))?;
        score.actions.push((0.0, Action::Strike { part, velocity: *velocity }));
        score.actions.extend(args.hold.map(|seconds| (seconds, Action::Release { part })));
    }
    for &(key, velocity) in &args.note {
        score.actions.push((0.0, Action::note_on(KIT_CHANNEL, key, velocity)));
        score
            .actions
            .extend(args.hold.map(|seconds| (seconds, Action::NoteOff(Notes::on(KIT_CHANNEL, key)))));
    }
    score.actions.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    // Without a set length, a note that is never let go would never end.
    if args.seconds.is_none() {
        let last = score.actions.last().map_or(0.0, |(seconds, _)| *seconds);
        let end = last.max(score.seconds).max(input_seconds.unwrap_or(0.0));
        score.actions.push((end, Action::ReleaseAtNaturalLength));
    }
    Ok(score)
}

fn plays_other_instruments_as_drums(score: &Score, patch: &Patch) -> bool {
    let key_map = KeyMap::new(patch);
    let has_notes = |is_kit: bool| {
        let is_such = |action: &Action| matches!(action, Action::NoteOn { channel, .. } if (*channel == KIT_CHANNEL) == is_kit);
        score.actions.iter().any(|(_, action)| is_such(action))
    };
    key_map.only_part().is_none() && !key_map.has_kit_channel() && has_notes(true) && has_notes(false)
}
