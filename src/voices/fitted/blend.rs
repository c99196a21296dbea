//! What a voice plays: one drum, or a drum between the two ends of a morph.
//!
//! Each end is worked out as if it played alone, with its own table and shaping, and the results are blended. So at
//! either end of a morph the sound is that drum's.

use super::columns::ModeColumns;
use super::drum::FittedDrum;
use super::ends::{PerEnd, between, by_ratio};
use super::pairing::Pairing;
use super::shaping::Shaping;

#[derive(Clone, Copy)]
pub enum Drums<'a> {
    One(&'a FittedDrum),
    Two(&'a Pairing),
}

impl<'a> Drums<'a> {
    pub fn ends(self) -> PerEnd<&'a FittedDrum> {
        match self {
            Self::One(drum) => [drum; 2],
            Self::Two(pairing) => pairing.drums.each_ref().map(|drum| &**drum),
        }
    }
}

#[derive(Clone, Copy)]
pub struct End<'a> {
    pub drum: &'a FittedDrum,
    /// The modes, of which the two ends have as many, in pairs.
    pub columns: &'a ModeColumns,
    pub shaping: &'a Shaping,
}

pub struct Blend<'a> {
    ends: PerEnd<End<'a>>,
    pub pairing: Option<&'a Pairing>,
    /// How far the morph has gone, from 0 to 1.
    pub share: f32,
}

impl<'a> Blend<'a> {
    pub fn new(drums: Drums<'a>, shapings: &'a PerEnd<Shaping>, share: f32) -> Self {
        let pairing = match drums {
            Drums::One(_) => None,
            Drums::Two(pairing) => Some(pairing),
        };
        let end = |index: usize| {
            let drum = drums.ends()[index];
            let columns = pairing.map_or(&drum.columns, |pairing| &pairing.columns[index]);
            End { drum, columns, shaping: &shapings[index] }
        };
        Self { ends: [0, 1].map(end), pairing, share: pairing.map_or(0.0, |_| share) }
    }

    #[inline(always)]
    pub fn ends(&self) -> &[End<'a>] {
        &self.ends[..1 + usize::from(self.pairing.is_some())]
    }

    /// Returns the ends that have a share of the sound, each with its index.
    pub fn heard_ends(&self) -> impl Iterator<Item = (usize, &End<'a>)> {
        self.ends().iter().enumerate().filter(|&(index, _)| self.share != 1.0 - index as f32)
    }

    /// Returns the first end's shaping, for what the knobs alone decide.
    pub fn knobs(&self) -> &Shaping {
        self.ends[0].shaping
    }

    /// Blends a value that each end gives from its index and itself.
    #[inline(always)]
    pub fn mix(&self, value: impl Fn(usize, &End<'a>) -> f32) -> f32 {
        let first = value(0, &self.ends[0]);
        if self.pairing.is_some() { between([first, value(1, &self.ends[1])], self.share) } else { first }
    }

    /// Returns how many times as long each end would last alone, for a hit that is so far through its fade.
    pub fn relative_lengths(&self, fade: f32) -> PerEnd<f32> {
        if self.pairing.is_none() {
            return [1.0; 2];
        }
        let lengths = self.ends.map(|end| end.drum.seconds * end.shaping.slowness(fade));
        let length = by_ratio(lengths, self.share);
        lengths.map(|own| own / length)
    }

    /// Returns the gain of the modes' envelope. Each end's acts by a depth that grows quickly with its share, so that modes
    /// which only their envelope brings to an end do not ring on.
    #[inline(always)]
    pub fn envelope_at(&self, position: Position) -> f32 {
        let gain = |index: usize| {
            let envelope = &self.ends[index].drum.table.envelope;
            envelope.at(position[index] as f32).filter(|_| position[index] >= 0.0).unwrap_or(1.0)
        };
        match self.pairing {
            None => gain(0),
            Some(_) => self.weakened(0, gain(0)) * self.weakened(1, gain(1)),
        }
    }

    /// Returns the envelope's gains at two positions, unless it has a corner between them.
    pub fn straight_envelope(&self, positions: [Position; 2]) -> Option<[f32; 2]> {
        let is_straight = |(index, end): (usize, &End)| {
            let [from, to] =
                positions.map(|position| end.drum.table.envelope.points_until(position[index] as f32));
            from == to
        };
        self.ends()
            .iter()
            .enumerate()
            .all(is_straight)
            .then(|| positions.map(|position| self.envelope_at(position)))
    }

    /// Returns what is left of a gain of one end's envelope, at that end's depth.
    #[inline(always)]
    pub fn weakened(&self, index: usize, gain: f32) -> f32 {
        between([gain, 1.0], [self.share, 1.0 - self.share][index].powi(4))
    }

    /// Returns how a hit moves along the tables. `marks_of` gives the times of a drum's main strike and of its peak, until
    /// which it keeps its recording's pace.
    pub fn pace(&self, marks_of: fn(&FittedDrum) -> [f32; 2], fade: f32) -> Pace {
        let lengths = self.relative_lengths(fade);
        let marks = self.ends.map(|end| marks_of(end.drum));
        let has_lead = marks.iter().any(|&[strike, _]| strike > 0.0);
        let [strikes, peaks] = [0, 1].map(|mark| marks.map(|marks| f64::from(marks[mark])));
        let start = strikes.map(|strike| if has_lead && strike == 0.0 { WAITING_SECONDS } else { 0.0 });
        Pace {
            stages: [
                Stage { from: start, to: strikes, seconds: self.mix(|index, _| marks[index][0]).into() },
                Stage {
                    from: strikes,
                    to: peaks,
                    seconds: self.mix(|index, _| marks[index][1] - marks[index][0]).into(),
                },
            ],
            tail_paces: [0, 1].map(|index| (lengths[index] / self.ends[index].shaping.slowness(fade)).into()),
        }
    }
}

/// An end that is struck once stays just before its start while the other plays the strikes before its main one.
const WAITING_SECONDS: f64 = -1e-9;

/// How far a hit has come along each end's table, in that table's seconds.
pub type Position = PerEnd<f64>;

/// A stretch of each end's table, which both take the same real time to pass.
struct Stage {
    from: Position,
    to: Position,
    seconds: f64,
}

/// Both ends make their main strikes together, reach their peaks together, and then die away together. So a morph has
/// one attack and one decay.
pub struct Pace {
    stages: [Stage; 2],
    tail_paces: PerEnd<f64>,
}

impl Pace {
    pub fn start(&self) -> Position {
        self.stages[0].from
    }

    #[inline(always)]
    pub fn advanced(&self, mut position: Position, mut seconds: f64) -> Position {
        for stage in &self.stages {
            let left = [0, 1].map(|end| (stage.to[end] - position[end]).max(0.0));
            let share_left = |end: usize| {
                if left[end] > 0.0 { left[end] / (stage.to[end] - stage.from[end]) } else { 0.0 }
            };
            let seconds_left = stage.seconds * share_left(0).max(share_left(1)).min(1.0);
            if seconds < seconds_left {
                return [0, 1].map(|end| position[end] + left[end] * seconds / seconds_left);
            }
            position = [0, 1].map(|end| position[end].max(stage.to[end]));
            seconds -= seconds_left;
        }
        [0, 1].map(|end| position[end] + seconds * self.tail_paces[end])
    }
}
