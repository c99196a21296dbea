//! A stereo echo.
//!
//! ```text
//! in ─┬─ delay ─ low cut ─ high cut ─┬─ out
//!     └── ping-pong ─ feedback ──────┘
//! ```
//!
//! The delay slides to a time that is near, which bends the pitch as a chorus does. It crossfades to a time that is
//! far, so a new tempo or note value makes no squeal.

use super::{
    BLOCK_FRAMES, DENORMAL_GUARD, Delay, OnePole, PagedSamples, Ramp, SILENCE, Stereo, cubic, fast, lerp,
    ramped, smoothstep, soft_limit,
};

const MAX_SLIDE_SECONDS: f32 = 0.01;
const SLIDE_SECONDS: f32 = 0.025;
const MAX_SWING_HZ: f32 = 12.0;
const CHANGE_SECONDS: f32 = 0.03;
/// The loop is softly limited at +12 dB, so that no modulation can make it run away.
const HEADROOM: f32 = 4.0;
/// The shortest delay, which leaves room for the interpolation.
const MIN_FRAMES: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct StereoDelaySettings {
    pub seconds: f64,
    /// How far the time swings each way.
    pub depth_seconds: f32,
    pub feedback: f32,
    pub ping_pong: f32,
    pub low_cut_hz: f32,
    pub high_cut_hz: f32,
}

impl StereoDelaySettings {
    /// The longest delay, which is a whole note at 12 beats per minute.
    pub const MAX_SECONDS: f32 = 20.0;
    pub const MAX_DEPTH_SECONDS: f32 = 0.01;
}

ramped! {
    struct Smoothed {
        feedback: f32,
        ping_pong: f32,
    }
}

/// Where the lines are read. A tap is steered once in a block of frames, and moves in a straight line between.
#[derive(Clone, Copy, Default)]
struct Tap {
    /// The delay without the swing.
    frames: f64,
    /// The change of the delay, in frames for each block. The speed never jumps, since a jump would be a corner in the
    /// sound.
    speed: f64,
    /// The read positions of the left and the right line.
    positions: [f64; 2],
    steps: [f64; 2],
}

impl Tap {
    fn at(frames: f64, swings: [f64; 2]) -> Self {
        Self { frames, positions: swings.map(|swing| (frames + swing).max(MIN_FRAMES)), ..Self::default() }
    }

    /// Steers the tap with critical damping, so that it does not overshoot. `coefficient` is one over the time constant
    /// in blocks.
    fn steer(&mut self, distance: f64, coefficient: f64, swings: [f64; 2]) {
        self.speed += 4.0 * coefficient * (distance * coefficient - self.speed) + f64::from(DENORMAL_GUARD);
        self.frames += self.speed;
        let ends = Self::at(self.frames, swings).positions;
        self.steps = [0, 1].map(|side| (ends[side] - self.positions[side]) / BLOCK_FRAMES as f64);
    }

    /// Reads one side and advances its position. Only the newest `written` frames of the line count.
    #[inline(always)]
    fn read(&mut self, side: usize, line: &Delay<PagedSamples>, written: usize) -> f32 {
        let position = self.positions[side];
        let whole = self.positions[side] as i32;
        self.positions[side] += self.steps[side];
        let fraction = (position - f64::from(whole)) as f32;
        let whole = whole as usize;
        let at = |frames: usize| if frames <= written { line.read(frames) } else { 0.0 };
        cubic([at(whole - 1), at(whole), at(whole + 1), at(whole + 2)], fraction)
    }
}

/// The swing of the delay time, which is a quarter of a cycle later on the left.
#[derive(Clone, Copy, Default)]
struct Swing {
    depth_frames: Ramp<f32>,
    phase: f32,
}

impl Swing {
    /// Returns the offset of each side, in frames.
    fn offsets(&self) -> [f64; 2] {
        let depth = self.depth_frames.now().unwrap_or(0.0);
        [0.0, 0.25].map(|lead| f64::from(depth * fast::sine(fast::wrap(self.phase + lead))))
    }

    /// Moves the phase towards `cycles` by no more than `max_cycles`, so that it does not jump when the song does.
    fn move_towards(&mut self, cycles: f64, max_cycles: f32) {
        let distance = fast::wrap(cycles.fract() as f32 - self.phase);
        self.phase = fast::wrap(self.phase + distance.clamp(-max_cycles, max_cycles));
    }
}

/// A delay that sleeps, at no cost, from the end of the echoes until the next sound.
pub struct StereoDelay {
    rate: f32,
    lines: [Delay<PagedSamples>; 2],
    low_cuts: [OnePole; 2],
    high_cuts: [OnePole; 2],
    smoothed: Ramp<Smoothed>,
    /// The delay that the settings ask for, in frames.
    wanted: f64,
    now: Tap,
    /// The tap that the crossfade starts from.
    earlier: Tap,
    /// The share of the earlier delay in what is heard.
    crossfade: f32,
    swing: Swing,
    /// The frames written since the delay woke. Older frames count as silence, so the long lines never need clearing.
    frames_written: usize,
    quiet_frames: usize,
}

impl StereoDelay {
    pub fn new(rate: f32) -> Self {
        let max_frames = (StereoDelaySettings::MAX_SECONDS + StereoDelaySettings::MAX_DEPTH_SECONDS) * rate;
        Self {
            rate,
            lines: [(); 2].map(|()| Delay::paged(max_frames as usize + 4)),
            low_cuts: Default::default(),
            high_cuts: Default::default(),
            smoothed: Ramp::default(),
            wanted: MIN_FRAMES,
            now: Tap::default(),
            earlier: Tap::default(),
            crossfade: 0.0,
            swing: Swing::default(),
            frames_written: 0,
            quiet_frames: 0,
        }
    }

    pub fn set(&mut self, c: StereoDelaySettings) {
        self.wanted = c.seconds.min(StereoDelaySettings::MAX_SECONDS.into()) * f64::from(self.rate);
        let frames = (CHANGE_SECONDS * self.rate) as usize;
        self.swing
            .depth_frames
            .move_to((c.depth_seconds * self.rate).min(0.9 * self.wanted as f32), frames / BLOCK_FRAMES);
        self.smoothed.move_to(Smoothed { feedback: c.feedback, ping_pong: c.ping_pong }, frames);
        self.low_cuts.iter_mut().for_each(|cut| cut.set(c.low_cut_hz, self.rate));
        self.high_cuts.iter_mut().for_each(|cut| cut.set(c.high_cut_hz, self.rate));
    }

    pub fn is_asleep(&self) -> bool {
        self.frames_written == 0
    }

    /// Drops the echoes and goes to sleep.
    pub fn clear(&mut self) {
        self.low_cuts.iter_mut().chain(&mut self.high_cuts).for_each(OnePole::clear);
        self.frames_written = 0;
        self.quiet_frames = 0;
    }

    /// Replaces `audio` with its echoes. `swing_cycles` gives the phase of the time's swing at one of its frames.
    pub fn process(&mut self, audio: &mut Stereo, swing_cycles: impl Fn(usize) -> f64) {
        let (mut start, end) = (0, audio.frames());
        while start < end {
            if self.is_asleep() {
                let Some(first) = audio.slice(start..end).first_sounding_frame() else { return };
                start += first;
                self.wake(swing_cycles(start));
            }
            let into_block = self.frames_written % BLOCK_FRAMES;
            if into_block == 0 {
                self.steer(swing_cycles(start + BLOCK_FRAMES));
            }
            let frames = (BLOCK_FRAMES - into_block).min(end - start);
            self.run(&mut audio.slice(start..start + frames));
            start += frames;
            let farthest = self.now.frames.max(self.wanted)
                + f64::from(StereoDelaySettings::MAX_DEPTH_SECONDS * self.rate);
            if into_block + frames == BLOCK_FRAMES && self.quiet_frames as f64 > farthest + MIN_FRAMES {
                self.clear();
            }
        }
    }

    fn wake(&mut self, swing_cycles: f64) {
        self.smoothed.finish();
        self.swing.depth_frames.finish();
        self.swing.phase = fast::wrap(swing_cycles.fract() as f32);
        self.now = Tap::at(self.wanted, self.swing.offsets());
        self.crossfade = 0.0;
    }

    fn steer(&mut self, swing_cycles: f64) {
        let distance = self.wanted - self.now.frames;
        let seconds = BLOCK_FRAMES as f32 / self.rate;
        let is_near = distance.abs() <= f64::from(MAX_SLIDE_SECONDS * self.rate);
        if !is_near && self.crossfade == 0.0 {
            self.earlier = self.now;
            self.now = Tap::at(self.wanted, self.swing.offsets());
            self.crossfade = 1.0;
        }
        self.swing.depth_frames.next();
        self.swing.move_towards(swing_cycles, MAX_SWING_HZ * seconds);
        let coefficient = f64::from(seconds / (SLIDE_SECONDS + 4.0 * seconds));
        let swings = self.swing.offsets();
        self.now.steer(if is_near { distance } else { 0.0 }, coefficient, swings);
        if self.crossfade > 0.0 {
            self.earlier.steer(0.0, coefficient, swings);
        }
    }

    fn run(&mut self, audio: &mut Stereo) {
        // Copies can stay in registers.
        let Self {
            mut now,
            mut smoothed,
            mut low_cuts,
            mut high_cuts,
            mut frames_written,
            mut quiet_frames,
            ..
        } = *self;
        let [left_line, right_line] = &mut self.lines;
        let fade_step = 1.0 / (CHANGE_SECONDS * self.rate);
        audio.map(|[left, right]| {
            let read = |tap: &mut Tap| {
                [tap.read(0, left_line, frames_written), tap.read(1, right_line, frames_written)]
            };
            let mut heard = read(&mut now);
            if self.crossfade > 0.0 {
                let earlier = read(&mut self.earlier);
                let share = smoothstep(self.crossfade);
                heard = [lerp(heard[0], earlier[0], share), lerp(heard[1], earlier[1], share)];
                self.crossfade = (self.crossfade - fade_step).max(0.0);
            }
            let echoes =
                [high_cuts[0].low(low_cuts[0].high(heard[0])), high_cuts[1].low(low_cuts[1].high(heard[1]))];
            let Smoothed { feedback, ping_pong } = smoothed.next();
            let repeated = |own: f32, other: f32| {
                HEADROOM * soft_limit(feedback * lerp(own, other, ping_pong) / HEADROOM)
            };
            let left_sum = lerp(left, 0.5 * (left + right), ping_pong) + repeated(echoes[0], echoes[1]);
            let right_sum = (1.0 - ping_pong) * right + repeated(echoes[1], echoes[0]);
            left_line.write(left_sum);
            right_line.write(right_sum);
            let is_quiet = left_sum.abs() + right_sum.abs() + echoes[0].abs() + echoes[1].abs() < SILENCE;
            frames_written += 1;
            quiet_frames = if is_quiet { quiet_frames + 1 } else { 0 };
            echoes
        });
        self.now = now;
        self.smoothed = smoothed;
        self.low_cuts = low_cuts;
        self.high_cuts = high_cuts;
        self.frames_written = frames_written;
        self.quiet_frames = quiet_frames;
    }
}
