//! The factory library, as it is heard.

use std::collections::BTreeMap;

use super::audition::{audition, distance, factory, level_faults, outline, trimmed};
use super::measure::{Sound, db};
use super::take::Take;
use crate::dsp::{OnePole, Svf};
use crate::kit::Patch;
use crate::library;
use crate::preset::Preset;

fn with_whole_tail(preset: &Preset) -> Sound {
    let sound = trimmed(audition(preset).render(45.0));
    assert!(sound.left.len() < 44 * 48_000, "{} does not end", preset.name);
    sound
}

/// The loudest 400 ms, weighted much as in ITU-R BS.1770.
fn loudness(sound: &Sound) -> f32 {
    let weighted = |side: &[f32]| -> Vec<f32> {
        let mut low_cut = Svf::default();
        let mut shelf = OnePole::new(1_500.0, sound.rate);
        low_cut.set(60.0, 0.707, sound.rate);
        let cut = side.iter().chain(&[0.0; 19_200]).map(|&sample| low_cut.process(sample).high);
        cut.map(|sample| sample + 0.58 * shelf.high(sample)).collect()
    };
    let sound = Sound { left: weighted(&sound.left), right: weighted(&sound.right), rate: sound.rate };
    let starts = (0..=(sound.left.len() - 19_200) / 4_800).map(|step| 0.1 * step as f32);
    starts.map(|start| sound.during(start..start + 0.4).rms_db()).fold(f32::MIN, f32::max)
}

#[test]
fn the_library_is_large_and_every_preset_is_filed_and_described() {
    for entry in library::factory_entries() {
        let preset = entry.load().unwrap();
        assert!(preset.description.ends_with('.') && preset.description.len() <= 100, "{}", entry.name);
        assert_eq!(preset.category, entry.name.split_once('/').map_or("kit", |(folder, _)| folder));
        assert_eq!(preset.tags.is_empty(), entry.name == "init", "{}", entry.name);
        assert_eq!(preset.patch == Patch::default(), entry.name == "init", "{}", entry.name);
    }
    assert!(factory().count() >= 80 && factory().filter(|preset| preset.song.has_hits()).count() >= 12);
}

#[test]
fn each_kind_of_drum_has_a_choice_of_synthetic_and_fitted_presets() {
    let presets: Vec<_> = factory().filter(|preset| preset.name != "init").collect();
    let of = |category: &'static str| presets.iter().filter(move |preset| preset.category == category);
    let min_counts = [
        ("kit", 8),
        ("groove", 24),
        ("kick", 16),
        ("snare", 12),
        ("hat", 10),
        ("tom", 4),
        ("clap", 4),
        ("perc", 12),
    ];
    for (category, min_count) in min_counts {
        let fitted = of(category).filter(|preset| !preset.tables.is_empty()).count();
        assert!(
            of(category).count() >= min_count && (1..of(category).count()).contains(&fitted),
            "{category}"
        );
    }
    assert!(of("effect").count() >= 8);
}

#[test]
fn every_groove_has_a_variation_a_fill_and_steps_for_the_fill_switch() {
    for preset in factory().filter(|preset| preset.category == "groove") {
        let take = audition(&preset).set("sequencer.song", "off");
        let bar = |id: &str, value: &str| take.clone().set(id, value).render(4.0 * 60.0 / take.tempo);
        let mut bars = ["1", "2", "3"].map(|pattern| bar("sequencer.pattern", pattern)).to_vec();
        bars.push(bar("sequencer.fill", "on"));
        for (index, sound) in bars.iter().enumerate() {
            let name = format!("{}, {}", preset.name, ["beat", "variation", "fill", "fill switch"][index]);
            assert!((-20.0..0.0).contains(&db(sound.peak())), "{name} peaks at {} dB", db(sound.peak()));
            for other in &bars[..index] {
                let change = sound.minus(other).rms_db() - other.rms_db();
                assert!(change > -25.0, "{name} differs by {change} dB");
            }
        }
        assert!((0..3).all(|pattern| preset.song.chain.iter().any(|link| link.pattern == pattern)));
    }
}

#[test]
fn every_preset_is_clean_as_loud_as_its_kind_and_its_own_sound() {
    const MIN_DISTANCE_DB: f32 = 4.0;
    let mut faults = Vec::new();
    let mut categories = BTreeMap::<_, Vec<_>>::new();
    let mut outlines = Vec::new();
    for preset in factory() {
        let sound = with_whole_tail(&preset);
        let name = preset.name;
        faults.extend(level_faults(&name, &sound));
        let last = db(sound.left.last().unwrap().abs().max(sound.right.last().unwrap().abs()));
        faults.extend((last >= -80.0).then(|| format!("{name}: its last sample is at {last} dB")));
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
                (distance < MIN_DISTANCE_DB).then(|| format!("{name} is {distance} dB from {other}")),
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
    assert!(
        distance(&outline(&with_whole_tail(&copy)), &outline(&with_whole_tail(&original))) < MIN_DISTANCE_DB
    );
}
