//! The samples that parts start with, played by Squall's own voices when first needed.

use std::sync::{Arc, LazyLock};

use super::percussion;
use crate::dsp::{Sample, Stereo};
use crate::engine::{Action, Engine, Event, Outputs, Transport};
use crate::kit::{Assets, DrumKind, Family, Patch, catalog, first_part_of};

const RATE: f32 = 48_000.0;
const PEAK: f32 = 0.8;
/// The end is faded over this many frames.
const FADE_FRAMES: usize = 2_400;

struct Recipe {
    seconds: f32,
    /// As `--set` takes them.
    settings: &'static [(&'static str, &'static str)],
    /// A time and a key.
    notes: &'static [(f32, u8)],
}

/// In the order of [`BuiltIn`](crate::voices::BuiltIn).
const RECIPES: [Recipe; 4] = [
    Recipe {
        seconds: 0.6,
        settings: &[("clap.frequency", "1400"), ("clap.bandwidth", "2"), ("clap.reverb_send", "0.5")],
        notes: &[(0.0, 39)],
    },
    Recipe {
        seconds: 0.45,
        settings: &[("open_hat.decay", "0.42"), ("open_hat.pitch", "1480"), ("open_hat.pan", "0")],
        notes: &[(0.0, 46)],
    },
    Recipe {
        seconds: 2.0,
        settings: &[
            ("keys", "bass"),
            ("bass.model", "pluck"),
            ("bass.decay", "3"),
            ("bass.damping", "0.45"),
            ("bass.pick", "3500"),
        ],
        notes: &[(0.0, 57), (0.25, 64), (0.5, 69), (0.75, 72), (1.0, 71), (1.25, 76)],
    },
    Recipe {
        seconds: 2.0,
        settings: &[],
        notes: &[
            (0.0, 36),
            (0.25, 42),
            (0.5, 38),
            (0.75, 42),
            (1.0, 36),
            (1.25, 36),
            (1.25, 46),
            (1.5, 38),
            (1.75, 45),
        ],
    },
];

/// The samples, drawings and tables of `init`.
pub fn default_assets() -> Assets {
    static ASSETS: LazyLock<Assets> = LazyLock::new(make_default_assets);
    ASSETS.clone()
}

fn make_default_assets() -> Assets {
    let mut engine = Engine::new(RATE, Patch::default(), Arc::default());
    let samples = RECIPES.each_ref().map(|recipe| Arc::new(recipe.play(&mut engine)));

    let mut assets = Assets::default();
    for part in &catalog().parts {
        let home = part.home();
        for slot in home.sample_slots() {
            if let Some(built_in) = slot.built_in() {
                assets.set_sample(slot, Arc::clone(&samples[built_in as usize]));
            }
        }
        home.drawing_slots().for_each(|slot| assets.set_drawing(slot, slot.drawing().default));
        let table = home.initial_sound.drum.and_then(DrumKind::percussion);
        let table = table.map(|own| Arc::clone(&percussion::tables()[own.index()]));
        assets.of_mut(part.index, home.family).tables.extend(table);
        if part.spec.plays_percussion {
            assets.of_mut(part.index, Family::Percussion).tables = percussion::tables().to_vec();
        }
    }
    for part in &catalog().parts {
        for family in Family::all().filter(|&family| family != part.home().family) {
            if let Some(first) = first_part_of(family) {
                assets.voices[part.index][family as usize] =
                    Arc::clone(&assets.voices[first][family as usize]);
            }
        }
    }
    assets
}

impl Recipe {
    fn play(&self, engine: &mut Engine) -> Sample {
        let mut patch = Patch::default();
        for (id, text) in self.settings {
            let param = catalog().find(id).expect("a recipe names a control");
            patch.set(param, catalog().control(param).parse(text).expect("a recipe gives a value"));
        }
        engine.reset();
        let settings = (0..catalog().host_params().len())
            .map(|param| Event { frame: 0, action: Action::Set { param, value: patch.get(param) } });
        let frames = (self.seconds * RATE) as usize;
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        let note = |&(seconds, key): &(f32, u8)| Event {
            frame: (seconds * RATE) as usize,
            action: Action::note_on(0, key, 1.0),
        };
        engine.process(
            settings.chain(self.notes.iter().map(note)),
            &Transport::default(),
            &mut Outputs::new(Stereo::new(&mut left, &mut right)),
        );

        let gain =
            0.5 * PEAK / left.iter().chain(&right).fold(1e-6, |peak: f32, sample| peak.max(sample.abs()));
        let [mid, side] = [1.0, -1.0].map(|sign: f32| {
            let fade = |frame: usize| ((frames - 1 - frame) as f32 / FADE_FRAMES as f32).min(1.0);
            (0..frames).map(|frame| (left[frame] + sign * right[frame]) * gain * fade(frame)).collect()
        });
        Sample::new(RATE.into(), mid, Some(side))
    }
}
