//! How the factory's tests play a preset and compare what comes out.

use super::measure::{Sound, db};
use super::take::Take;
use crate::engine::Action;
use crate::kit::PARTS;
use crate::library;
use crate::preset::Preset;

/// Returns the factory's presets without the studies, which keep the levels of the patches that they are based on.
pub fn factory() -> impl Iterator<Item = Preset> {
    library::factory_entries()
        .into_iter()
        .map(|entry| Preset { name: entry.name.clone(), ..entry.load().unwrap() })
        .filter(|preset| preset.category != "study")
}

/// Eight bars of a groove, a bar of drums on a kit, one note of a part, or what an effect adds to a bar of a groove.
pub fn audition(preset: &Preset) -> Take {
    let take = Take { tempo: preset.patch.sequencer().tempo.into(), ..Take::with(preset) };
    let take = take.set("master.ceiling", "off");
    match preset.only_part() {
        _ if preset.is_for_effect() => {
            let track = Take::of("groove/garage").set("master.level", -3).render(2.0);
            let take = take.input(&track).set("input.level", -72).automate(2.0, "sequencer.on", "off");
            take.at(2.0, Action::ReleaseAtNaturalLength)
        }
        Some(part) => take.hit(PARTS[part].id).at(0.0, Action::ReleaseAtNaturalLength),
        None if preset.patch.sequencer().on => {
            let end = 32.0 * 60.0 / take.tempo - 0.01;
            take.automate(end, "sequencer.on", "off")
        }
        None => [36, 42, 38, 42, 36, 46, 38, 49]
            .into_iter()
            .zip(0..)
            .fold(take, |take, (key, eighth)| take.note(0.25 * f64::from(eighth), key)),
    }
}

/// Returns a sound without the silence at its end.
pub fn trimmed(sound: Sound) -> Sound {
    let frames = sound.left.iter().zip(&sound.right).rposition(|frame| frame != (&0.0, &0.0)).unwrap() + 1;
    Sound { left: sound.left[..frames].into(), right: sound.right[..frames].into(), ..sound }
}

/// A line for each of the library's limits on peak and offset that a sound breaks.
pub fn level_faults(name: &str, sound: &Sound) -> Vec<String> {
    let offset = [&sound.left, &sound.right].map(|side| (side.iter().sum::<f32>() / side.len() as f32).abs());
    [("peak", db(sound.peak()), -20.0..-2.0), ("offset", db(offset[0].max(offset[1])), f32::MIN..-50.0)]
        .into_iter()
        .filter(|(_, level, allowed)| !allowed.contains(level))
        .map(|(what, level, _)| format!("{name}: its {what} is at {level} dB"))
        .collect()
}

/// The levels of a sound's first eight seconds, floored 50 dB under the loudest. At first the
/// stretches are short enough to tell one rhythm from another.
pub fn outline(sound: &Sound) -> Vec<f32> {
    let times = (0..20).map(|tenth| 0.1 * tenth as f32).chain([2.0, 3.0, 4.0, 6.0, 8.0]);
    let levels = sound.fingerprint(&times.collect::<Vec<_>>());
    let loudest = levels.iter().copied().fold(f32::MIN, f32::max);
    levels.into_iter().map(|level| (level - loudest).max(-50.0)).collect()
}

/// The RMS difference in decibels, where either sound is heard.
pub fn distance(a: &[f32], b: &[f32]) -> f32 {
    let heard: Vec<_> =
        a.iter().zip(b).filter(|(a, b)| a.max(**b) > -50.0).map(|(a, b)| (a - b).powi(2)).collect();
    (heard.iter().sum::<f32>() / heard.len() as f32).sqrt()
}
