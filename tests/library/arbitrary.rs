//! Presets that use any of what the format has, at random.

use super::dice::Dice;
use crate::kit::{
    MAX_ROUTES, ModelChoice, Modulation, PARTS, ParamIndex, Patch, Route, Source, Tuning, catalog,
};
use crate::params::{Control, Controls, FromValue, Role};
use crate::preset::{Preset, SampleFile};
use crate::sequencer::{
    ChainLink, Condition, Lane, MAX_LANES, MAX_NOTES, MAX_PATTERNS, MAX_STEPS, Note, Order, Song, StepValues,
    Track, TrackValues,
};
use crate::voices::Articulation;
use crate::voices::fitted::{Curve, FittedDrum, Loudness, NoisePoint, SofterHit, Table, TableMode};
use crate::voices::sampler::{Layer, MAX_LAYERS};

pub fn value(dice: &mut Dice, control: &Control) -> f32 {
    control.value_at(dice.position())
}

fn values<C: Controls>(dice: &mut Dice) -> C {
    C::read(C::LIST.iter().map(|control| if dice.one_in(2) { value(dice, control) } else { control.default }))
}

/// Text that would mean something else if it were written without quoting.
fn text(dice: &mut Dice) -> String {
    let pieces = [
        "kit",
        " ",
        "\"",
        "'",
        "'''",
        "\"\"\"",
        "\n",
        "\r",
        "\r\n",
        "\t",
        "\0",
        "\x1b",
        "\x7f",
        "#",
        "é",
        "鼓",
        "🥁",
        "\u{feff}",
        "\u{2028}",
        "\n[kick]\nlevel = 12\n",
        "\\",
        "\\n",
        "=",
        ",",
        "..",
        "/",
    ];
    (0..dice.below(6)).map(|_| dice.pick(&pieces)).collect()
}

fn note(dice: &mut Dice) -> Note {
    let holds = dice.one_in(2);
    let b = 1 + dice.below(64);
    let pass = Condition::Pass { a: 1 + dice.below(b) as u8, b: b as u8, holds };
    let conditions = [pass, Condition::First { holds }, Condition::Fill { holds }];
    let condition = if dice.one_in(3) { dice.pick(&conditions) } else { Condition::Always };
    let mut note = Note::new(values::<StepValues>(dice));
    note.condition = condition;
    note
}

fn length(dice: &mut Dice, max_count: usize) -> usize {
    if dice.one_in(10) { max_count } else { dice.below(max_count.min(9)) }
}

fn track(dice: &mut Dice, part: usize) -> Track {
    let layout = &catalog().parts[part];
    let mut free: Vec<_> =
        layout.home().all.iter().copied().filter(|&param| catalog().control(param).lockable).collect();
    let locked_note = |dice: &mut Dice| {
        let mut note = note(dice);
        for _ in 0..dice.pick(&[0, 0, 0, 1, 3]) {
            let param = dice.pick(&free);
            note.lock(param, value(dice, catalog().control(param))).unwrap();
        }
        note
    };
    let step = |dice: &mut Dice| match dice.below(40) {
        0 => vec![locked_note(dice); 2],
        1 | 2 => many(dice, MAX_NOTES, locked_note),
        3..20 => vec![locked_note(dice)],
        _ => Vec::new(),
    };
    let steps = many(dice, MAX_STEPS, step);
    let lane = |dice: &mut Dice| {
        let param = free.swap_remove(dice.below(free.len()));
        let control = &catalog().params[param].control;
        let order = Order::from_value(dice.below(7) as f32);
        let count = if order == Order::Range { 2 } else { length(dice, MAX_STEPS).max(1) };
        let values =
            (0..count).map(|_| (order == Order::Range || !dice.one_in(4)).then(|| value(dice, control)));
        Lane { param, control, order, values: values.collect() }
    };
    let lanes = many(dice, MAX_LANES, lane);

    Track { values: values::<TrackValues>(dice), usual: note(dice), steps, lanes }
}

fn many<T>(dice: &mut Dice, max_count: usize, mut make: impl FnMut(&mut Dice) -> T) -> Vec<T> {
    (0..length(dice, max_count)).map(|_| make(dice)).collect()
}

pub fn song(dice: &mut Dice) -> Song {
    let link =
        |dice: &mut Dice| ChainLink { pattern: dice.below(MAX_PATTERNS), bars: dice.pick(&[1, 1, 3, 1_024]) };
    let mut song = Song { chain: many(dice, 512, link), ..Song::default() };
    for _ in 0..dice.below(60) {
        let part = dice.below(PARTS.len());
        song.patterns[dice.below(MAX_PATTERNS)].tracks[part] = track(dice, part);
    }
    song
}

/// Any table that the text allows, however little it is like a drum.
pub fn table(dice: &mut Dice) -> Table {
    let between = |dice: &mut Dice, min: f32, max: f32| {
        Control::semitones("", [min, max], min).value_at(dice.position())
    };
    let ratio =
        |dice: &mut Dice, min: f32, max: f32| Control::factor("", [min, max], min).value_at(dice.position());
    let rising = |dice: &mut Dice, max_count: usize| {
        let mut times = many(dice, max_count, |dice| ratio(dice, 1e-6, 1.0));
        times.sort_by(f32::total_cmp);
        times.dedup();
        times
    };
    let curve = |dice: &mut Dice, min: f32, max: f32| -> Curve {
        rising(dice, 40).into_iter().map(|seconds| (seconds, between(dice, min, max))).collect()
    };
    let levels = |dice: &mut Dice| std::array::from_fn(|_| between(dice, -99.0, 0.0));
    let strikes = 1 + 4 * dice.below(2);
    let mode = |dice: &mut Dice| TableMode {
        hz: ratio(dice, 5.0, 24_000.0),
        decay_seconds: ratio(dice, 0.000_1, 60.0),
        level_db: between(dice, -140.0, 0.0),
        phase_degrees: between(dice, -360.0, 360.0),
        delay_seconds: [0.0, 1e-6, 0.03, 0.031, 0.4][dice.below(strikes)],
    };
    let loudness = |dice: &mut Dice| Loudness {
        balance: [(); 2].map(|()| between(dice, -99.0, 99.0)),
        headroom: [(); 2].map(|()| between(dice, -99.0, 99.0)),
        max_boost_db: dice.one_in(2).then(|| between(dice, -99.0, 99.0)),
        changes: std::array::from_fn(|_| {
            [(); 2].map(|()| {
                [-48.0, 0.0, 1.0].map(|value| (value, between(dice, -99.0, 99.0))).into_iter().collect()
            })
        }),
    };
    Table {
        noise_limit_hz: dice.one_in(2).then(|| ratio(dice, 100.0, 24_000.0)),
        loudness: dice.one_in(2).then(|| loudness(dice)),
        source: text(dice),
        articulation: Articulation::from_value(dice.below(Articulation::NAMES.len()) as f32),
        semitones: 0,
        instrument: None,
        delay_seconds: between(dice, 0.0, 0.05),
        envelope: curve(dice, 0.0, 16.0),
        pitch: curve(dice, -96.0, 96.0),
        modes: many(dice, 512, mode),
        noise: rising(dice, 20)
            .into_iter()
            .map(|seconds| NoisePoint { seconds, levels_db: levels(dice) })
            .collect(),
        bursts: curve(dice, -99.0, 12.0),
        softer: rising(dice, 4)
            .into_iter()
            .map(|force| SofterHit { force, length: ratio(dice, 0.1, 10.0), levels_db: levels(dice) })
            .collect(),
    }
}

/// Returns the host's parameters that a route can have as its target. A knob only stands for another control.
pub fn route_targets() -> Vec<ParamIndex> {
    let is_target = |control: &Control| !control.is_stepped() && control.role != Role::Knob;
    (0..catalog().host_params().len()).filter(|&param| is_target(catalog().control(param))).collect()
}

pub fn modulation(dice: &mut Dice) -> Modulation {
    // Most sources are controllers, which would crowd out the rest.
    let sources: Vec<_> = Source::all().take(24).collect();
    let targets = route_targets();
    let route = |dice: &mut Dice| Route {
        source: dice.pick(&sources),
        target: dice.pick(&targets),
        depth: value(dice, &Route::DEPTH),
    };
    let mut modulation = Modulation {
        routes: (0..dice.pick(&[0, 5, 5, 40, 100, MAX_ROUTES])).map(|_| route(dice)).collect(),
        drawings: [(); 4].map(|()| many(dice, 300, |dice| value(dice, &Route::DEPTH))),
        ..Modulation::default()
    };
    (0..3).for_each(|index| modulation.name_macro(index, &text(dice)));
    modulation
}

pub fn layer(dice: &mut Dice) -> Layer {
    let layer = values::<Layer>(dice);
    Layer { hardest: layer.hardest.max(layer.softest), ..layer }
}

fn tuning(dice: &mut Dice) -> Tuning {
    let cents = (0..=dice.below(40)).map(|_| 0.05 * value(dice, &Tuning::CENTS)).collect();
    Tuning { name: text(dice), cents, ..Tuning::default() }
}

/// Returns a random preset. Its samples are embedded bytes, and not audio.
pub fn preset(dice: &mut Dice) -> Preset {
    let (name, category, description) = (text(dice), text(dice), text(dice));
    let mut preset = Preset { name, category, description, song: song(dice), ..Preset::default() };
    preset.modulation = modulation(dice);
    preset.tuning = dice.one_in(3).then(|| tuning(dice));
    let rarity = dice.pick(&[1, 3, 30]);
    for (index, param) in catalog().host_params().iter().enumerate() {
        if dice.one_in(rarity) {
            preset.patch.set(index, value(dice, &param.control));
        }
    }
    for (_, place) in Patch::default().drawing_ids() {
        let controls = place.drawing().kind.controls();
        let lengths = place.drawing().kind.lengths();
        let count = length(dice, 300).clamp(*lengths.start(), *lengths.end());
        if dice.one_in(rarity) {
            preset
                .drawings
                .insert(place, controls.iter().cycle().take(count).map(|c| value(dice, c)).collect());
        }
    }
    for part in &catalog().parts {
        if dice.one_in(3 * rarity) {
            let drums = (0..=dice.below(2))
                .map(|index| FittedDrum::new(Table { semitones: index as i16, ..table(dice) }).into());
            preset.tables.insert(part.index, drums.collect());
            if dice.one_in(2) {
                preset.morph_tables.insert(part.index, vec![FittedDrum::new(table(dice)).into()]);
            }
        }
    }
    for (_, place) in Patch::default().sample_ids() {
        let bytes = dice.one_in(2).then(|| text(dice).as_bytes().into());
        if dice.one_in(rarity) {
            // Windows writes a backslash in a path as a slash.
            preset.samples.insert(place, SampleFile::new(text(dice).replace('\\', "/"), bytes));
        }
    }
    preset
}

/// Gives half of the parts any model, with any values for its controls.
pub fn with_any_families(mut preset: Preset, dice: &mut Dice) -> Preset {
    for part in &catalog().parts {
        let choice: ModelChoice = dice.pick(&part.models.choices);
        // A circle of layers is refused.
        let _ = preset.patch.set_leader(part.index, dice.one_in(5).then(|| dice.below(PARTS.len())));
        if dice.one_in(2) {
            preset.set_model(part.index, choice);
            let family = preset.patch.family(part.index);
            let is_free = |own: ParamIndex| !catalog().is_host_param(own) && Some(own) != family.model_choice;
            for &param in family.all.iter().filter(|&&own| is_free(own)) {
                if dice.one_in(2) {
                    preset.patch.set(param, value(dice, catalog().control(param)));
                }
            }
        }
    }
    preset
}

/// Returns a random preset whose parts have played several families, with a sample, a lane and a route in some.
pub fn kit(dice: &mut Dice) -> Preset {
    let mut preset = preset(dice);
    for _ in 0..3 {
        preset = with_any_families(preset, dice);
        for family in Vec::from_iter(preset.patch.families()) {
            let param = dice.pick(&family.all);
            let control = catalog().control(param);
            if !control.is_stepped() && preset.modulation.routes.len() < MAX_ROUTES {
                preset.modulation.routes.push(Route { source: Source::Velocity, target: param, depth: 0.5 });
            }
            let lanes = &mut preset.song.patterns[0].tracks[family.part].lanes;
            if control.lockable && lanes.len() < MAX_LANES && lanes.iter().all(|lane| lane.param != param) {
                lanes.push(Lane {
                    param,
                    control,
                    order: Order::Forward,
                    values: vec![Some(value(dice, control))],
                });
            }
            if family.has_layers() {
                let layers =
                    many(dice, MAX_LAYERS, |dice| (SampleFile::at(dice.below(9).to_string()), layer(dice)));
                preset.set_layers(family.part, layers).unwrap();
            }
            if let Some(slot) = family.sample_slots().next().filter(|_| dice.one_in(2)) {
                let bytes = text(dice).as_bytes().into();
                preset.samples.insert(slot, SampleFile::new("sample.wav", Some(bytes)));
            }
        }
    }
    preset
}
