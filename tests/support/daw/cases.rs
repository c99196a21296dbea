//! What the plugin must survive and do in a DAW, in either format.

use std::time::Duration;

use super::places::*;
use super::process::release_freed_memory;
use super::{Daw, Plugin, Quirks, Resizing, Setup};
use crate::built::{resident_megabytes, state_of};
use crate::calls::Call;
use crate::dice::for_each_case;

/// The characters that stand for the Shift and Control keys.
pub const SHIFT: char = '⇧';
pub const CONTROL: char = '⌃';
const USUAL_SIZE: [u32; 2] = [1_200, 760];

impl Daw {
    fn type_keys(&mut self, keys: &str) {
        for key in keys.chars() {
            for is_down in [true, false] {
                self.desktop.as_ref().unwrap().set_key(key, is_down);
                self.turn();
            }
        }
    }

    fn keys_seen(&self) -> String {
        self.desktop.as_ref().unwrap().keys.borrow().clone()
    }

    #[track_caller]
    fn expect_keys_to_reach_the_host(&mut self, track: usize) {
        self.wait_until("the host has the focus", |daw| !daw.frame(track).child_has_focus());
        let expected = self.keys_seen() + " s";
        self.type_keys(" s");
        self.wait_until("the host gets its keys", |daw| daw.keys_seen() == expected);
    }

    /// Opens the kick's decay for typing.
    pub fn begin_typing(&mut self, track: usize) {
        self.click_to_reveal(track, KICK_DECAY_VALUE, KICK_DECAY_VALUE);
        self.wait_until("the field has the focus", |daw| daw.frame(track).child_has_focus());
        // The click takes the focus a frame or two before the field does.
        self.run_for(Duration::from_millis(500));
    }

    pub fn saved_text(&mut self, track: usize) -> String {
        String::from_utf8_lossy(&self.plugin(track).save()).into_owned()
    }

    fn wait_until_gestures_end(&mut self, track: usize) {
        self.wait_until("the gesture ends", |daw| !daw.calls(track).has_open_gestures());
    }
}

#[test]
#[ignore = "it opens windows"]
fn a_track_is_deleted_with_its_window_open_under_automation() {
    Daw::run_with_display(|daw| {
        let other = daw.add();
        daw.activate(other, Setup::default());
        for round in 0..10 {
            let track = daw.add_open(Quirks { withdraws_first: round % 2 == 1, ..Quirks::default() });
            daw.wait_until_heard(track);
            daw.remove(track);
        }
        daw.wait_until_heard(other);
    });
}

#[test]
fn tracks_are_deleted_straight_after_their_parameters_change() {
    Daw::run(|daw| {
        for _ in 0..20 {
            let tracks = [(); 3].map(|()| daw.add());
            tracks.iter().for_each(|&track| daw.activate(track, Setup::default()));
            for track in tracks {
                daw.wait_until_heard(track);
                daw.remove(track);
            }
        }
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_window_opens_and_closes_fifty_times_and_leaves_nothing_behind() {
    Daw::run_with_display(|daw| {
        let track = daw.add();
        assert!(daw.plugin(track).load(&state_of("groove/house")));
        daw.activate(track, Setup::default());
        let cycle = |_| {
            daw.open(track, Quirks::default());
            daw.wait_until_drawn(track);
            daw.close(track);
            release_freed_memory();
            resident_megabytes()
        };
        let megabytes: Vec<_> = (0..50).map(cycle).collect();
        let [early, late] =
            [&megabytes[10..20], &megabytes[40..]].map(|some| some.iter().copied().fold(1e9, f64::min));
        // On X11, baseview 0.4.2 never frees a window's keymap, which is 53 kB.
        assert!(late <= early + 15.0, "{megabytes:?}");
        daw.wait_until_heard(track);
    });
}

#[test]
#[ignore = "it opens windows"]
fn one_window_closes_while_another_draws_its_first_frame_under_glx() {
    Daw::run_with_display(|daw| {
        let mut closing = daw.add_open(Quirks::default());
        let mut opening = daw.add();
        for_each_case(10, |dice| {
            daw.open(opening, Quirks::default());
            std::thread::sleep(Duration::from_micros(dice.below(150_000) as u64));
            daw.close(closing);
            daw.wait_until_drawn(opening);
            std::mem::swap(&mut closing, &mut opening);
        });
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_turned_knob_is_one_gesture_whether_or_not_the_plugin_is_active() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let id = daw.plugin(track).id_of("Kick Decay");
        for _ in 0..2 {
            let before = daw.plugin(track).value(id);
            daw.begin_turning(track, KICK_DECAY);
            daw.set_button(false);
            daw.wait_until_gestures_end(track);
            let calls = daw.calls(track).take();
            let [Call::Begin(begun), .., Call::Value(_, last), Call::End(ended)] = calls[..] else {
                panic!("{calls:?}")
            };
            assert!((begun, ended) == (id, id) && last != before, "from {before}: {calls:?}");
            daw.deactivate(track);
            assert!((daw.plugin(track).value(id) - last).abs() < 1e-6);
            // Without a click elsewhere, the next press would be a double click.
            daw.click(track, KICK_PAD);
        }
    });
}

#[test]
#[ignore = "it opens windows"]
fn closing_the_window_under_the_mouse_ends_the_gesture() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.begin_turning(track, KICK_DECAY);
        daw.close(track);
        daw.wait_until_gestures_end(track);
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_window_that_the_host_shows_late_is_drawn() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks { shows_late: true, ..Quirks::default() });
        daw.wait_for_shape(track, USUAL_SIZE, 1.0);
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_host_hides_the_window_just_as_it_is_clicked() {
    Daw::run_with_display(|daw| {
        for _ in 0..10 {
            let track = daw.add_open(Quirks { withdraws_first: true, ..Quirks::default() });
            daw.press(track, MASTER_LEVEL);
            daw.remove(track);
            daw.set_button(false);
        }
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_host_hides_the_window_just_as_a_text_field_opens() {
    Daw::run_with_display(|daw| {
        for _ in 0..5 {
            let track = daw.add_open(Quirks::default());
            let closed = daw.look_at(track, KICK_DECAY_VALUE);
            daw.click(track, KICK_DECAY_VALUE);
            daw.frame(track).hide();
            daw.run_for(Duration::from_millis(300));
            daw.frame(track).show();
            daw.wait_until_drawn(track);
            daw.wait_until("the field is still open", |daw| daw.look_at(track, KICK_DECAY_VALUE) != closed);
            daw.remove(track);
        }
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_preset_from_the_window_reaches_the_host_as_one_change() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        assert!(daw.plugin(track).load(&state_of("groove/house")));
        daw.wait_until_heard(track);
        daw.run_for(Duration::from_millis(300));
        daw.calls(track).take();
        daw.click(track, PREVIOUS_PRESET);
        daw.wait_until("the project is dirty", |daw| daw.calls(track).has(|call| *call == Call::MarkDirty));
        daw.wait_until_heard(track);
        assert!(!daw.saved_text(track).contains("groove/house"));
        let mut calls = daw.calls(track).take();
        calls.retain(|call| !matches!(call, Call::MarkDirty | Call::NewNoteNames | Call::RescanNames));
        let is_one_group = matches!(&calls[..], [Call::StartGroup, edits @ .., Call::FinishGroup]
            if edits.len() > 30 && !edits.contains(&Call::StartGroup));
        assert!(is_one_group || calls == [Call::Rescan], "{calls:?}");
    });
}

#[test]
#[ignore = "it opens windows"]
fn edits_that_the_host_has_not_had_yet_do_not_overwrite_the_state_that_it_loads() {
    Daw::run_with_display(|daw| {
        let track = daw.add();
        daw.open(track, Quirks::default());
        daw.wait_until_drawn(track);
        let init = daw.plugin(track).save();
        let house = state_of("groove/house");
        // The host is busy, and runs no loop until it has loaded the state. Only X11's window runs meanwhile.
        let [x, y] = daw.point_at(track, KICK_DECAY);
        let desktop = daw.desktop.clone().unwrap();
        desktop.set_button(true);
        for step in (0..1_000).take_while(|_| cfg!(target_os = "linux")) {
            daw.frame(track).move_pointer([x, y - 10 - step % 30]);
            std::thread::sleep(Duration::from_millis(20));
            if daw.plugin(track).save() != init {
                break;
            }
        }
        desktop.set_button(false);
        std::thread::sleep(Duration::from_millis(500));
        assert!(daw.plugin(track).load(&house));
        daw.calls(track).take();
        daw.run_for(Duration::from_millis(500));
        assert!(daw.plugin(track).save() == house);
        assert!(!daw.calls(track).has(|call| matches!(call, Call::Value(..))));
    });
}

#[test]
#[ignore = "it opens windows"]
fn keys_reach_the_host_unless_a_text_field_has_the_focus() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.point_at(track, KICK_DECAY);
        daw.expect_keys_to_reach_the_host(track);
        daw.begin_turning(track, KICK_DECAY);
        daw.set_button(false);
        daw.expect_keys_to_reach_the_host(track);

        daw.begin_typing(track);
        let seen = daw.keys_seen();
        let desktop = daw.desktop.clone().unwrap();
        // Control-Q must not close the window.
        desktop.set_key(CONTROL, true);
        daw.type_keys("q");
        desktop.set_key(CONTROL, false);
        daw.run_for(Duration::from_millis(300));
        daw.type_keys("321 ms\n");
        daw.wait_until("the typed value is taken", |daw| daw.saved_text(track).contains("decay = 0.321\n"));
        assert_eq!(daw.keys_seen(), seen);
        daw.expect_keys_to_reach_the_host(track);
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_window_keeps_the_keys_while_the_user_asks_it_to() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.click(track, KEYBOARD);
        daw.wait_until("the window has the focus", |daw| daw.frame(track).child_has_focus());
        let seen = daw.keys_seen();
        // The switch itself has the focus, so the space bar turns it off.
        daw.type_keys("s ");
        daw.wait_until("the host has the focus", |daw| !daw.frame(track).child_has_focus());
        assert_eq!(daw.keys_seen(), seen);
        daw.expect_keys_to_reach_the_host(track);
    });
}

#[test]
#[ignore = "it opens windows"]
fn shift_makes_a_drag_fine_though_the_host_has_the_keyboard() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let desktop = daw.desktop.clone().unwrap();
        let id = daw.plugin(track).id_of("Kick Decay");
        desktop.set_key(SHIFT, true);
        daw.begin_turning(track, KICK_DECAY);
        daw.wait_until("the host has the focus", |daw| !daw.frame(track).child_has_focus());
        let [from, to] = [50.0, 150.0].map(|height| {
            let before = daw.plugin(track).value(id);
            // A held key repeats. Wine forgets it whenever the focus moves.
            desktop.set_key(SHIFT, true);
            daw.point_at(track, [KICK_DECAY[0], KICK_DECAY[1] - height]);
            daw.wait_until("the knob turns", |daw| daw.plugin(track).value(id) != before);
            daw.run_for(Duration::from_millis(300));
            daw.plugin(track).value(id)
        });
        daw.set_button(false);
        desktop.set_key(SHIFT, false);
        assert!((0.001..0.15).contains(&(to - from)), "from {from} to {to}");
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_zoom_the_corner_and_the_frame_all_resize_the_window() {
    Daw::run_with_display(|daw| {
        let track = daw.add();
        let is_bright = |colour: &u32| colour & 0xff > 0x40;
        daw.activate(track, Setup::default());
        for resizing in [Resizing::AtOnce, Resizing::Later] {
            daw.open(track, Quirks { resizing, ..Quirks::default() });
            daw.wait_for_shape(track, USUAL_SIZE, 1.0);
            daw.choose_zoom(track, 2);
            daw.wait_for_shape(track, [1_500, 950], 1.25);

            daw.wait_until("the corner is drawn", |daw| daw.look_at(track, CORNER).iter().any(is_bright));
            let [x, y] = daw.press(track, CORNER);
            // The window must see the press before the pointer has left.
            daw.run_for(Duration::from_millis(300));
            daw.frame(track).move_pointer([x + 100, y + 50]);
            daw.wait_for_shape(track, [1_600, 1_000], 1.25);
            daw.set_button(false);

            // The page no longer fits, so the zoom steps down.
            daw.plugin(track).resize(USUAL_SIZE);
            daw.wait_for_shape(track, USUAL_SIZE, 1.0);
            daw.run_for(Duration::from_millis(300));
            daw.close(track);
        }
        daw.wait_until_heard(track);
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_window_whose_host_refuses_a_size_goes_on_filling_its_frame() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks { resizing: Resizing::Refused, ..Quirks::default() });
        daw.choose_zoom(track, 3);
        daw.wait_until("it asks", |daw| daw.calls(track).has(|call| *call == Call::Resize([1_800, 1_140])));
        daw.run_for(Duration::from_secs(1));
        daw.wait_for_shape(track, USUAL_SIZE, 1.0);
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_window_takes_the_hosts_scale_before_and_after_it_opens() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks { scale: Some(1.5), ..Quirks::default() });
        daw.wait_for_shape(track, [1_800, 1_140], 1.5);
        daw.plugin(track).set_scale(1.0);
        daw.wait_for_shape(track, USUAL_SIZE, 1.0);
        daw.plugin(track).set_scale(1.25);
        daw.wait_for_shape(track, [1_500, 950], 1.25);
        // The mouse and the window's own requests for a size have the host's scale too.
        daw.choose_zoom(track, 0);
        daw.wait_for_shape(track, USUAL_SIZE, 1.0);
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_corner_and_the_zoom_stay_on_the_screen() {
    Daw::run_with_display(|daw| {
        // The screen of 2560 by 1600 pixels is now 1024 by 640 points, as on a small laptop.
        let track =
            daw.add_open(Quirks { scale: Some(2.5), resizing: Resizing::Refused, ..Quirks::default() });
        daw.wait_for_shape(track, [2_520, 1_400], 2.0);
        daw.remove(track);

        let track = daw.add_open(Quirks { scale: Some(1.5), ..Quirks::default() });
        daw.wait_for_shape(track, [1_800, 1_140], 1.5);
        daw.choose_zoom(track, 4);
        daw.wait_for_shape(track, [2_536, 1_480], 2.25);
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_second_scale_may_come_before_the_host_has_resized_for_the_first() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        [1.5, 1.25].into_iter().for_each(|scale| daw.plugin(track).set_scale(scale));
        daw.wait_for_shape(track, [1_500, 950], 1.25);
    });
}

#[test]
#[cfg(target_os = "linux")]
fn each_further_instance_takes_under_8_mb_however_often_it_is_activated() {
    Daw::run(|daw| {
        let state = state_of("groove/house");
        let mut add = || {
            let track = daw.add();
            assert!(daw.plugin(track).load(&state));
            for _ in 0..2 {
                daw.deactivate(track);
                daw.activate(track, Setup::default());
                daw.wait_until_heard(track);
            }
            resident_megabytes()
        };
        let megabytes = [(); 5].map(|()| add());
        assert!(megabytes[4] - megabytes[0] < 4.0 * 8.0, "{megabytes:?}");
    });
}
