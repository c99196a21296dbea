//! Seeded sequences of all that a DAW and its user may do, in any order that the formats allow.
//!
//! Few steps wait for their outcome, so that the next one lands in the middle of it.

use std::collections::BTreeMap;
use std::time::Duration;

use super::places::*;
use super::{Daw, Plugin, Quirks, Resizing, Setup};
use crate::built::state_of;
use crate::calls::Call;
use crate::dice::{Dice, for_each_case};

const SEQUENCES: u64 = 10;
const STEPS: usize = 30;
const MAX_INSTANCES: usize = 4;
/// The smallest window, which is the quickest to draw.
const PREFERENCES: &str = r#"{"size": [1000, 620], "zoom": 0.8}"#;

struct Stress<'a> {
    daw: &'a mut Daw,
    /// The factory's states, and the states that the sequence has saved.
    states: Vec<Vec<u8>>,
    /// How often each thing was done, or reached the host.
    counts: BTreeMap<&'static str, usize>,
}

impl Stress<'_> {
    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    fn sequence(&mut self, dice: &mut Dice) {
        let folder = std::env::var("SQUALL_PRESETS").unwrap();
        let factory_states = self.states.len();
        std::fs::write(format!("{folder}/window.json"), PREFERENCES).unwrap();
        let max_tracks = 1 + dice.below(MAX_INSTANCES);
        for _ in 0..STEPS {
            if self.daw.tracks.is_empty() || (self.daw.tracks.len() < max_tracks && dice.one_in(3)) {
                self.count("create");
                if dice.one_in(3) {
                    self.daw.add_effect()
                } else {
                    self.daw.add()
                };
            }
            let track = dice.pick(&self.daw.tracks.keys().copied().collect::<Vec<_>>());
            let step = self.step(dice, track);
            self.count(step);
            self.daw.run_for(Duration::from_millis(dice.pick(&[0, 0, 0, 5, 30])));
            self.count_calls();
        }
        self.daw.remove_all();
        self.daw.set_button(false);
        self.states.truncate(factory_states);
        assert!(self.daw.faults.is_empty(), "{:#?}", self.daw.faults);
    }

    fn count_calls(&mut self) {
        let calls: Vec<_> = self.daw.tracks.values().flat_map(|track| track.plugin.calls().take()).collect();
        for call in calls {
            match call {
                Call::Begin(_) => self.count("gestures heard"),
                Call::MarkDirty => self.count("changes of preset heard"),
                Call::Resize(_) => self.count("sizes asked for"),
                _ => {}
            }
        }
    }

    fn step(&mut self, dice: &mut Dice, track: usize) -> &'static str {
        let daw = &mut *self.daw;
        let is_active = daw.track(track).meter.is_some();
        let is_open = daw.track(track).frame.is_some();
        match dice.below(20) {
            0 => {
                daw.remove(track);
                "destroy"
            }
            1 if is_active => {
                daw.deactivate(track);
                "deactivate"
            }
            1 => {
                let id = daw.plugin(track).id_of("Kick Tone");
                daw.plugin(track).set_while_inactive(id, dice.position().into());
                "set a value"
            }
            2..=5 if !is_active || dice.one_in(2) => {
                daw.deactivate(track);
                let block = dice.pick(&[1, 64, 500, 4_096]);
                let extra_buses = dice.pick(&[0, 1, 5, 16]);
                daw.activate(track, Setup { rate: dice.rate(), block, extra_buses });
                "activate"
            }
            2..=7 => {
                assert!(daw.plugin(track).load(&dice.pick(&self.states)));
                "load"
            }
            8 => {
                let state = daw.plugin(track).save();
                assert!(!daw.plugin(track).load(&state[..dice.below(state.len())]));
                self.states.push(state);
                "save, and load damaged state"
            }
            _ if !is_open => {
                let resizing =
                    dice.pick(&[Resizing::AtOnce, Resizing::AtOnce, Resizing::Later, Resizing::Refused]);
                let scale = dice.pick(&[None, None, Some(1.0), Some(1.25)]);
                daw.open(
                    track,
                    Quirks { resizing, scale, shows_late: dice.one_in(8), withdraws_first: dice.one_in(3) },
                );
                "open"
            }
            9 | 10 => {
                daw.close(track);
                "close"
            }
            11 => {
                daw.plugin(track).resize([1 + dice.below(1_400) as u32, 1 + dice.below(900) as u32]);
                "resize the frame"
            }
            12 => {
                daw.plugin(track).set_scale(dice.pick(&[1.0, 1.25, 0.0, f64::NAN]));
                "scale"
            }
            _ => self.use_the_mouse(dice, track),
        }
    }

    fn use_the_mouse(&mut self, dice: &mut Dice, track: usize) -> &'static str {
        let daw = &mut *self.daw;
        let pause = Duration::from_millis(dice.pick(&[0, 60, 120]));
        daw.set_button(false);
        daw.frame(track).raise();
        daw.run_until(10 * pause, |daw| daw.magnification(track).is_some());
        let (step, place) = dice.pick(&[
            ("edit", MASTER_LEVEL),
            ("edit", MASTER_LEVEL),
            ("drag the corner", CORNER),
            ("change the preset", PREVIOUS_PRESET),
            ("hold a pad", DEEP_NOTE_PAD),
            ("zoom", ZOOM_MENU),
        ]);
        let [x, y] = daw.press(track, place);
        if place == PREVIOUS_PRESET || place == ZOOM_MENU {
            daw.set_button(false);
        } else {
            daw.run_for(pause);
            daw.frame(track).move_pointer([x - 40 + dice.below(80) as i32, y + 15]);
        }
        daw.run_for(pause);
        if place == ZOOM_MENU {
            daw.run_for(pause);
            daw.click(track, zoom_choice(dice.below(3)));
        }
        step
    }
}

#[test]
#[ignore = "it opens windows"]
fn any_sequence_of_what_a_daw_and_its_user_do_is_survived() {
    Daw::run_with_display(|daw| {
        let states =
            ["init", "groove/house", "groove/live-cloud", "bass/acid", "effect/freeze"].map(state_of).into();
        let mut stress = Stress { daw, states, counts: BTreeMap::new() };
        for_each_case(SEQUENCES, |dice| {
            stress.sequence(dice);
            stress.count("sequences");
        });
        println!("{:#?}", stress.counts);
        for heard in ["gestures heard", "changes of preset heard", "sizes asked for"] {
            assert!(stress.counts.contains_key(heard), "no {heard}: the mouse misses its widgets");
        }
    });
}
