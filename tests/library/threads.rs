//! The engine while other threads change its sound.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::abuse::{play, playable};
use super::arbitrary::with_any_families;
use super::dice::for_each_case;
use super::take::guarded;
use crate::editor::Edit;
use crate::engine::{Action, Event, Position, Transport};
use crate::kit::{PARTS, catalog};
use crate::plugin::player::receive;
use crate::plugin::shared::Shared;
use crate::preset::{Preset, state};

#[test]
fn states_presets_families_patterns_and_samples_are_swapped_from_other_threads_while_it_plays() {
    for_each_case(2, |dice| {
        let presets: Vec<_> = (0..6).map(|_| with_any_families(playable(dice), dice)).collect();
        let notes: Vec<_> =
            (0..64).map(|_| Action::Strike { part: dice.below(PARTS.len()), velocity: 1.0 }).collect();
        let shared = Shared::default();
        let mut engine = shared.new_engine(48_000.0);
        let swaps = AtomicUsize::new(0);
        let is_over = Arc::new(AtomicBool::new(false));
        let keep_swapping = |swap: &dyn Fn(&Preset)| {
            for preset in presets.iter().cycle().take_while(|_| !is_over.load(Ordering::Relaxed)).take(2_000)
            {
                swap(preset);
                swaps.fetch_add(1, Ordering::Relaxed);
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| keep_swapping(&|preset| assert!(shared.load_state(&state::encode(preset)[..]))));
            scope.spawn(|| {
                keep_swapping(&|preset| {
                    let values: Vec<_> =
                        (0..catalog().params.len()).map(|param| (param, preset.patch.get(param))).collect();
                    let edit = || Edit {
                        loads: shared.loads(),
                        values: &values,
                        is_batch: true,
                        preset: Some(preset),
                        frozen: None,
                    };
                    assert!(
                        std::iter::repeat_with(|| shared.apply(edit())).flatten().next().unwrap().is_empty()
                    );
                })
            });
            let mut peak = 0.0_f32;
            let mut received = 0;
            for (block, &action) in notes.iter().cycle().enumerate() {
                let before = Arc::as_ptr(&engine.resources());
                guarded(|| receive(&mut engine, &shared));
                received += usize::from(before != Arc::as_ptr(&engine.resources()));
                let changes = shared.params.take_changes().map(|(param, value)| Action::Set { param, value });
                let events = changes.chain([action]).map(|action| Event { frame: 0, action });
                let position =
                    Position { frame: 64 * block as i64, beat: block as f64 / 375.0, bar_line: 0.0, bar: 0 };
                let transport = Transport { position: Some(position), ..Transport::default() };
                peak = peak.max(play(&mut engine, 64, events, &transport));
                if (received >= 40 && peak > 0.01) || swaps.load(Ordering::Relaxed) == 4_000 {
                    break;
                }
            }
            is_over.store(true, Ordering::Relaxed);
            assert!(received >= 40 && peak > 0.01);
        });
    });
}
