//! The pitch of every key.

const KEYS: usize = 128;
/// The key that plays a drum or a sample at its own pitch.
pub const OWN_PITCH_KEY: u8 = 60;

/// Each pitch is given as the equal-tempered key, perhaps fractional, that sounds the same.
#[derive(Clone, Copy, PartialEq)]
pub struct KeyPitches {
    pitches: [f32; KEYS],
    /// A bit for each key that the tuning leaves out.
    silent: u128,
}

impl Default for KeyPitches {
    fn default() -> Self {
        Self::from_fn(|key| Some(key.into()))
    }
}

impl KeyPitches {
    /// Builds the table from each key's pitch. A scale of few and wide steps soon leaves the range of hearing, and the
    /// keys beyond that range are silent too.
    pub fn from_fn(pitch_of: impl Fn(u8) -> Option<f32>) -> Self {
        let mut silent = 0;
        let pitches = std::array::from_fn(|key| {
            let pitch = pitch_of(key as u8).filter(|pitch| (-12.0..=136.0).contains(pitch));
            silent |= u128::from(pitch.is_none()) << key;
            pitch.unwrap_or(key as f32)
        });
        Self { pitches, silent }
    }

    pub fn is_silent(&self, key: u8) -> bool {
        self.silent >> (key & 127) & 1 == 1
    }

    pub fn get(&self, key: u8) -> f32 {
        self.pitches[usize::from(key & 127)]
    }

    /// The pitch of the scale that lies nearest to `pitch`, or `pitch` itself if that is beyond all the keys.
    pub fn nearest(&self, pitch: f32) -> f32 {
        let own = (0..KEYS as u8).filter(|&key| !self.is_silent(key)).map(|key| self.get(key));
        let is_within = own.clone().any(|own| own <= pitch) && own.clone().any(|own| own >= pitch);
        own.min_by(|a, b| (a - pitch).abs().total_cmp(&(b - pitch).abs()))
            .filter(|_| is_within)
            .unwrap_or(pitch)
    }
}
