//! The window in a host that never answers a request for its main thread.

use crate::calls::Call;
use crate::daw::places::PREVIOUS_PRESET;
use crate::daw::{Daw, Quirks};

#[test]
#[ignore = "it opens windows"]
fn the_hosts_timer_brings_it_a_new_size_and_a_new_preset() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.plugin(track).host.has_only_timers = true;
        daw.choose_zoom(track, 2);
        daw.wait_for_shape(track, [1_500, 950], 1.25);
        daw.click(track, PREVIOUS_PRESET);
        daw.wait_until("the project is dirty", |daw| daw.calls(track).has(|call| *call == Call::MarkDirty));
    });
}
