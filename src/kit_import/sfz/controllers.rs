//! The values at which an SFZ file's controllers rest, and the curves that shape them. Kits set their mixes by these.

use std::collections::BTreeMap;

/// The values of volume, pan and expression, until a file sets them.
const RESTING: [(u32, f32); 3] = [(7, 100.0), (10, 64.0), (11, 127.0)];

/// Straight lines through some points, from 0 at 0 to 1 at 127 unless those are among them.
#[derive(Clone, Default)]
pub struct Curve(BTreeMap<u32, f32>);

impl Curve {
    pub fn set(&mut self, place: u32, value: f32) {
        self.0.insert(place.min(127), value);
    }

    /// Returns the value at a place up to 127, unless the curve has no points.
    pub fn at(&self, place: f32) -> Option<f32> {
        let point = |(&place, &value): (&u32, &f32)| (place as f32, value);
        let (from, low) = self.0.range(..=place as u32).next_back().map_or((0.0, 0.0), point);
        let (to, high) = self.0.range(place.ceil() as u32..).next().map_or((127.0, 1.0), point);
        (!self.0.is_empty()).then(|| low + (high - low) * (place - from) / (to - from).max(1.0))
    }
}

#[derive(Clone)]
pub struct Controllers {
    values: BTreeMap<u32, f32>,
    pub curves: BTreeMap<u32, Curve>,
}

impl Default for Controllers {
    fn default() -> Self {
        Self { values: RESTING.into(), curves: BTreeMap::new() }
    }
}

impl Controllers {
    /// `value` runs up to 127.
    pub fn set(&mut self, number: u32, value: f32) {
        self.values.insert(number, value.clamp(0.0, 127.0));
    }

    pub fn value(&self, number: u32) -> f32 {
        self.values.get(&number).copied().unwrap_or(0.0)
    }

    /// Returns a controller's value through a curve of the file's, or one of the seven that players have built in.
    pub fn shaped(&self, number: u32, curve: u32) -> f32 {
        let (value, share) = (self.value(number), self.value(number) / 127.0);
        // Files write the centre as 63 or 64.
        let bipolar = if (63.0..=64.0).contains(&value) { 0.0 } else { 2.0 * share - 1.0 };
        self.curves.get(&curve).and_then(|own| own.at(value)).unwrap_or(match curve {
            1 => bipolar,
            2 => 1.0 - share,
            3 => -bipolar,
            4 => share * share,
            5 => share.sqrt(),
            6 => (1.0 - share).sqrt(),
            _ => 0.5 * (bipolar + 1.0),
        })
    }
}
