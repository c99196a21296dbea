//! The factory library, as it is heard.

use std::collections::BTreeMap;

use super::measure::{Sound, db};
use super::take::Take;
use crate::dsp::{OnePole, Svf};
use crate::engine::Action;
use crate::kit::{PARTS, Patch};
use crate::library;
use crate::preset::Preset;

/// The studies are left out: they keep the levels of the patches that they follow.
fn factory() -> impl Iterator<Item = Preset> {
    let entries = library::entries().into_iter().filter(|entry| entry.is_factory());
    entries
        .map(|entry| Preset { name: entry.name.clone(), ..entry.load().unwrap() })
        .filter(|preset| preset.category != "study")
}

/// Eight bars of a groove, a bar of drums on a kit, one note of a part, or what an effect adds to a bar of a groove;
/// with the whole tail.
fn audition(preset: &Preset) -> Sound {
    let take = Take { tempo: preset.patch.sequencer().tempo.into(), ..Take::with(preset) };
    let take = take.set("master.ceiling", "off");
    let take = match preset.only_part() {
        _ if preset.category == "effect" => {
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
    };
    let sound = take.render(45.0);
    let frames = sound.left.iter().zip(&sound.right).rposition(|frame| frame != (&0.0, &0.0)).unwrap() + 1;
    assert!(frames < 44 * 48_000, "{} does not end", preset.name);
    Sound { left: sound.left[..frames].into(), right: sound.right[..frames].into(), ..sound }
}

/// The loudest 400 ms, weighted much as in ITU-R BS.1770.
fn loudness(sound: &Sound) -> f32 {
    let weighted = |side: &[f32]| -> Vec<f32> {
        let (mut low_cut, mut shelf) = (Svf::default(), OnePole::new(1_500.0, sound.rate));
        low_cut.set(60.0, 0.707, sound.rate);
        let cut = side.iter().chain(&[0.0; 19_200]).map(|&sample| low_cut.process(sample).high);
        cut.map(|sample| sample + 0.58 * shelf.high(sample)).collect()
    };
    let sound = Sound { left: weighted(&sound.left), right: weighted(&sound.right), rate: sound.rate };
    let starts = (0..=(sound.left.len() - 19_200) / 4_800).map(|step| 0.1 * step as f32);
    starts.map(|start| sound.during(start..start + 0.4).rms_db()).fold(f32::MIN, f32::max)
}

/// The levels of a sound's first eight seconds, floored 50 dB under the loudest. At first the
/// stretches are short enough to tell one rhythm from another.
fn outline(sound: &Sound) -> Vec<f32> {
    let times = (0..20).map(|tenth| 0.1 * tenth as f32).chain([2.0, 3.0, 4.0, 6.0, 8.0]);
    let levels = sound.fingerprint(&times.collect::<Vec<_>>());
    let loudest = levels.iter().copied().fold(f32::MIN, f32::max);
    levels.into_iter().map(|level| (level - loudest).max(-50.0)).collect()
}

/// The RMS difference in decibels, where either sound is heard.
fn distance(a: &[f32], b: &[f32]) -> f32 {
    let heard: Vec<_> =
        a.iter().zip(b).filter(|(a, b)| a.max(**b) > -50.0).map(|(a, b)| (a - b).powi(2)).collect();
    (heard.iter().sum::<f32>() / heard.len() as f32).sqrt()
}

#[test]
fn the_library_is_large_and_every_preset_is_filed_and_described() {
    for entry in library::entries().iter().filter(|entry| entry.is_factory()) {
        let preset = entry.load().unwrap();
        assert!(preset.description.ends_with('.') && preset.description.len() <= 100, "{}", entry.name);
        assert_eq!(preset.category, entry.name.split_once('/').map_or("kit", |(folder, _)| folder));
        assert_eq!(preset.patch == Patch::default(), entry.name == "init", "{}", entry.name);
    }
    assert!(factory().count() >= 80 && factory().filter(|preset| preset.song.has_hits()).count() >= 12);
}

#[test]
fn every_preset_is_clean_as_loud_as_its_kind_and_its_own_sound() {
    const LEAST_DISTANCE_DB: f32 = 4.0;
    let (mut faults, mut categories, mut outlines) = (Vec::new(), BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for preset in factory() {
        let (sound, name) = (audition(&preset), preset.name);
        let frames = sound.left.len();
        let offset = [&sound.left, &sound.right].map(|side| (side.iter().sum::<f32>() / frames as f32).abs());
        let measures = [
            ("peak", db(sound.peak()), -20.0..-2.0),
            ("offset", db(offset[0].max(offset[1])), f32::MIN..-50.0),
            (
                "last sample",
                db(sound.left[frames - 1].abs().max(sound.right[frames - 1].abs())),
                f32::MIN..-80.0,
            ),
        ];
        for (what, level, _) in measures.iter().filter(|(_, level, allowed)| !allowed.contains(level)) {
            faults.push(format!("{name}: its {what} is at {level} dB"));
        }
        categories.entry(preset.category).or_default().push((loudness(&sound), name.clone()));
        outlines.push((name, outline(&sound)));
    }
    for members in categories.values_mut() {
        members.sort_by(|a, b| a.0.total_cmp(&b.0));
        let median = members[members.len() / 2].0;
        for (level, name) in members.iter().filter(|(level, _)| (level - median).abs() > 3.0) {
            faults.push(format!("{name}: its loudness is {level} dB, and its category's {median}"));
        }
    }
    for (index, (name, outline)) in outlines.iter().enumerate() {
        for (other, distance) in outlines[..index].iter().map(|other| (&other.0, distance(outline, &other.1)))
        {
            faults.extend(
                (distance < LEAST_DISTANCE_DB).then(|| format!("{name} is {distance} dB from {other}")),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");

    // The measure does find a copy that differs only in its seed and its level.
    let original = factory().find(|preset| preset.name == "snare/ballad").unwrap();
    let copy = Preset {
        patch: Take::with(&original).set("seed", 2).set("snare.level", -3).patch,
        ..original.clone()
    };
    assert!(distance(&outline(&audition(&copy)), &outline(&audition(&original))) < LEAST_DISTANCE_DB);
}
