//! What a render plays, and with which sound.

use std::sync::Arc;

use super::args::Render;
use crate::codecs::midi;
use crate::engine::{Action, Assets, KIT_CHANNEL, Notes, Score, tempo_of};
use crate::files::Error;
use crate::kit::{PARTS, Patch, Place, catalog, sample_slots};
use crate::library;
use crate::params::suggestion;
use crate::preset::{Preset, SampleFile};

const USUAL_BARS: f64 = 4.0;

pub fn sound(args: &mut Render) -> Result<(Preset, Assets), Error> {
    let mut preset = library::load(&args.preset)?;
    // With nothing else to play, a preset of one part is heard by striking that part.
    if !args.has_notes() && !args.asks_for_bars() {
        args.hit.extend(preset.only_part().map(|part| (PARTS[part].id.to_owned(), 1.0)));
    }
    for (id, is_on) in [
        ("sequencer.on", !args.has_notes() || args.asks_for_bars()),
        ("sequencer.midi_out", args.midi_out.is_some()),
    ] {
        set(&mut preset.patch, id, &is_on.to_string())?;
    }
    for (id, text) in &args.set {
        set(&mut preset.patch, id, text).map_err(|error| error.at(format_args!("--set {id}={text}")))?;
    }
    if let Some(seed) = &args.seed {
        set(&mut preset.patch, "seed", seed).map_err(|error| error.at("--seed"))?;
    }
    let mut given = Vec::new();
    for (name, path) in &args.sample {
        let place = slot_named(name)?;
        preset.samples.remove(&place);
        given.push((place, SampleFile::at(path).decode()?));
    }
    // A sample that the preset has lost is only a warning, as it would be in a host.
    let (mut assets, missing) = preset.assets();
    missing.iter().for_each(super::report);
    for (place, sample) in given {
        assets.parts[place.part].samples[place.index] = Some(Arc::new(sample));
    }
    Ok((preset, assets))
}

/// A part stands for its first slot.
fn slot_named(name: &str) -> Result<Place, Error> {
    let short = |id: String| id.strip_suffix(".sample").map_or(id.clone(), str::to_owned);
    let lower_name = short(name.to_lowercase());
    sample_slots().find(|(id, _)| short(id.clone()) == lower_name).map(|(_, place)| place).ok_or_else(|| {
        let names: Vec<_> = sample_slots().map(|(id, _)| short(id)).collect();
        Error::new(format_args!("`{name}` is not one of {}{}", names.join(", "), suggestion(name, &names)))
            .at("--sample")
    })
}

fn set(patch: &mut Patch, id: &str, text: &str) -> Result<(), Error> {
    let param = catalog().find(id).map_err(Error::new)?;
    patch.set(param, catalog().params[param].control.parse(text).map_err(Error::new)?);
    Ok(())
}

pub fn score(args: &Render, preset: &Preset) -> Result<Score, Error> {
    let (settings, song) = (preset.patch.sequencer(), &preset.song);
    let mut score = match &args.midi {
        Some(path) => midi::load(path)?,

        None => Score::from_bar(args.start_bar.unwrap_or(1) - 1, args.bpm.unwrap_or(tempo_of(&preset.patch))),
    };
    if settings.on {
        let is_chained = settings.song && !song.chain.is_empty();
        let patterns: Vec<_> = if is_chained {
            song.chain.iter().map(|link| link.pattern).collect()
        } else {
            vec![settings.pattern - 1]
        };
        if !args.has_notes() && !patterns.iter().any(|&pattern| song.patterns[pattern].has_hits()) {
            let what =
                if is_chained { "the chain".to_owned() } else { format!("pattern {}", settings.pattern) };
            return Err(Error::in_file(
                &args.preset,
                format_args!("there is nothing to play, for {what} is empty; give --hit, --note or --midi"),
            ));
        }
        match (args.bars, args.seconds) {
            (Some(bars), _) => score.end_sequencer_after(bars.into()),
            (None, Some(seconds)) => score.end_sequencer_at(seconds),
            (None, None) if args.midi.is_some() => score.end_sequencer_at(score.seconds),
            (None, None) => {
                score.end_sequencer_after(if is_chained { song.chain_bars() as f64 } else { USUAL_BARS })
            }
        }
    }
    for (id, velocity) in &args.hit {
        let part = part_named(id)?;
        score.actions.push((0.0, Action::Strike { part, velocity: *velocity }));
        score.actions.extend(args.hold.map(|seconds| (seconds, Action::Lift { part })));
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
        score.actions.push((last.max(score.seconds), Action::LetGo));
    }
    Ok(score)
}

fn part_named(id: &str) -> Result<usize, Error> {
    PARTS.iter().position(|part| part.id.eq_ignore_ascii_case(id)).ok_or_else(|| {
        let hint = suggestion(id, PARTS.iter().map(|part| part.id));
        Error::new(format_args!("there is no part `{id}`{hint}")).at("--hit")
    })
}
