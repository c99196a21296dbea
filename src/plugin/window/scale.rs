//! The screen's scale, of which the toolkit and the host may each have an idea.

use std::ops::RangeInclusive;

use egui::os::OperatingSystem;

const USABLE: RangeInclusive<f64> = 0.25..=8.0;

#[derive(Clone, Copy, Default)]
pub struct Scales {
    /// The toolkit's scale at the last resize. Under X11 the toolkit tells no other thread when the scale changes.
    pub toolkit: Option<f64>,
    pub host: Option<f64>,
}

impl Scales {
    /// Stores the host's scale if it can be of use, and returns whether it can. A host on macOS counts in points.
    pub fn suggest(&mut self, system: OperatingSystem, scale: f64) -> bool {
        let is_usable = !system.is_mac() && USABLE.contains(&scale);
        if is_usable {
            self.host = Some(scale);
        }
        is_usable
    }

    /// The pixels in a point, without the zoom.
    ///
    /// On Windows the toolkit keeps the scale that a child window opened with, so only the host can tell of a move
    /// to another monitor. Under X11 the toolkit itself takes the host's where the system has none.
    pub fn pixels(self, system: OperatingSystem) -> f64 {
        let [first, second] = if system == OperatingSystem::Windows {
            [self.host, self.toolkit]
        } else {
            [self.toolkit, self.host]
        };
        first.or(second).unwrap_or(1.0)
    }

    /// The units of the host's frame in a point, without the zoom.
    pub fn frame_units(self, system: OperatingSystem) -> f32 {
        if system.is_mac() { 1.0 } else { self.pixels(system).clamp(*USABLE.start(), *USABLE.end()) as f32 }
    }
}
