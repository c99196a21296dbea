//! The CLAP's window, opened again and again on every system.
//!
//! AppKit works on the main thread alone, where the usual harness runs no test.

#[allow(dead_code, reason = "the other tests of the hosts use the rest")]
#[path = "support/built.rs"]
mod built;
#[allow(dead_code, reason = "the other tests of the hosts use the rest")]
#[path = "support/calls.rs"]
mod calls;
#[allow(dead_code, unused_imports, reason = "its cases are tests, which only the usual harness compiles")]
#[path = "support/daw/mod.rs"]
mod daw;
#[allow(dead_code, reason = "the other tests of the hosts use the rest")]
#[path = "support/dice.rs"]
mod dice;
#[allow(dead_code, reason = "the other tests of the hosts use the rest")]
#[path = "clap_host/host/mod.rs"]
mod host;
#[path = "clap_host/instance.rs"]
mod instance;

use libtest_mimic::{Arguments, Trial};

use daw::places::{ZOOM_MENU, zoom_choice};
use daw::{Daw, Plugin, Quirks, Setup};
use instance::Instance;

/// A host on macOS frees a closed view only when it drains its pool.
fn in_a_pool(work: impl FnOnce()) {
    #[cfg(target_os = "macos")]
    objc2::rc::autoreleasepool(|_| work());
    #[cfg(not(target_os = "macos"))]
    work();
}

fn two_windows_are_drawn_and_closed_twenty_times_while_both_play() {
    Daw::run_with_display(|daw| {
        let mut tracks = [daw.add(), daw.add_effect()];
        assert!(daw.plugin(tracks[0]).load(&built::state_of("groove/house")));
        tracks.iter().for_each(|&track| daw.activate(track, Setup::default()));
        for round in 0..20 {
            in_a_pool(|| {
                for track in tracks {
                    daw.open(track, Quirks { withdraws_first: round % 3 == 0, ..Quirks::default() });
                    daw.wait_until_drawn(track);
                }
                daw.click_to_reveal(tracks[1], ZOOM_MENU, zoom_choice(2));
                tracks.iter().for_each(|&track| daw.close(track));
            });
            tracks.reverse();
        }
        tracks.iter().for_each(|&track| daw.wait_until_heard(track));
    });
}

fn main() {
    // This harness takes one filter at most, which must not fail a run of the other tests with several.
    if !std::env::args().any(|argument| argument.ends_with("-ignored")) {
        return;
    }
    let test = Trial::test("two_windows_are_drawn_and_closed_twenty_times_while_both_play", || {
        two_windows_are_drawn_and_closed_twenty_times_while_both_play();
        Ok(())
    });
    let on_this_thread = Arguments { test_threads: Some(1), ..Arguments::from_args() };
    libtest_mimic::run(&on_this_thread, vec![test.with_ignored_flag(true)]).exit();
}
