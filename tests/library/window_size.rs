//! The window's size on each system's screens. The tests of all three systems run on each system.

use egui::os::OperatingSystem::{Mac, Nix, Windows};
use egui::vec2;

use crate::library::Preferences;
use crate::plugin::window::frame::{HostFrame, Size};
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

/// The size and the zoom that a new instance opens with.
fn first_window(zoom: Option<f32>, work_area: Option<[f32; 2]>, scale: f32) -> ([u32; 2], f32) {
    let work_area = work_area.map(Into::into);
    let mut frame = HostFrame::preferred(&Preferences { zoom, ..Preferences::default() }, work_area);
    frame.size = frame.rescale(frame.size, scale, work_area);
    ([frame.size.width, frame.size.height], frame.opening_zoom())
}

#[test]
fn the_first_window_fits_a_laptop() {
    // The screens are 1920 by 1080 at 150 % with a taskbar, and a MacBook Air's with its menu bar and Dock.
    assert_eq!(first_window(None, Some([1_920.0, 1_008.0]), 1.5), ([1_800, 888], 0.8));
    assert_eq!(first_window(None, Some([1_440.0, 800.0]), 1.0), ([1_200, 720], 1.0));
    assert_eq!(first_window(Some(2.0), Some([1_440.0, 800.0]), 1.0), ([1_424, 720], 1.0));
}

#[test]
fn the_first_window_is_as_preferred_where_there_is_room_or_the_room_is_unknown() {
    assert_eq!(first_window(Some(1.25), Some([3_840.0, 2_100.0]), 2.0), ([3_000, 1_900], 1.25));
    assert_eq!(first_window(None, None, 1.0), ([1_200, 760], 1.0));
}

#[test]
fn no_screen_cuts_off_the_page_and_the_host_may_make_its_frame_larger_than_a_screen() {
    assert_eq!(first_window(None, Some([640.0, 480.0]), 1.0), ([800, 496], 0.8));
    let mut frame = HostFrame::preferred(&Preferences::default(), Some(vec2(1_280.0, 720.0)));
    frame.rescale(frame.size, 1.75, None);
    for side in 1_400..4_000 {
        assert_eq!(frame.constrain(Size::new(side, side)), Size::new(side, side));
    }
}
