//! The window's size on each system's screens. All three systems are tested on each.

use egui::os::OperatingSystem::{Mac, Nix, Windows};

use crate::plugin::window::scale::Scales;

#[test]
fn the_hosts_scale_counts_on_windows_and_the_systems_elsewhere() {
    for (system, is_taken, pixels, frame_units) in
        [(Windows, true, 1.5, 1.5), (Nix, true, 2.0, 2.0), (Mac, false, 2.0, 1.0)]
    {
        let mut scales = Scales { toolkit: Some(2.0), host: None };
        assert_eq!(scales.pixels(system), 2.0);
        assert_eq!(scales.suggest(system, 1.5), is_taken);
        assert!(!scales.suggest(system, 0.0) && !scales.suggest(system, f64::NAN));
        assert_eq!((scales.pixels(system), scales.frame_units(system)), (pixels, frame_units), "{system:?}");
    }
}
