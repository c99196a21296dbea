//! Convolution with a sample, with no latency.
//!
//! The start of the impulse response is applied directly, and the rest in partitions of two sizes, after William
//! Gardner (1995). The response is resampled and transformed as it comes to be needed, so nothing has to be
//! prepared for a sample rate, and no block bears all of that work.

mod stage;

use realfft::RealFftPlanner;

use super::{PagedSamples, Progress, Sample, Stereo, smoothstep};
use stage::{STEP_FRAMES, Stage};

const MAX_SECONDS: f64 = 4.0;
/// A longer sample is faded out over this much of what is used.
const CUT_SHARE: f32 = 0.1;
const LONG_FRAMES: usize = 1_024;
/// How much of the response is read in each step, which keeps it ahead of the long partitions.
const READ_FRAMES: usize = 4 * STEP_FRAMES;
const FADE_SECONDS: f32 = 0.02;
/// Anything quieter counts as silence, and would make denormal products.
const FLOOR: f32 = 1e-9;

/// A sample as an impulse response.
#[derive(Clone, Copy)]
pub struct Impulse<'a> {
    pub sample: &'a Sample,
    /// The gain that [`Impulse::gain_of`] gives the sample.
    pub gain: f32,
}

impl Impulse<'_> {
    /// Returns the gain at which a sample leaves white noise at 48 kHz as loud as it was. This reads all that is used of
    /// the sample.
    pub fn gain_of(sample: &Sample) -> f32 {
        let energy = sample.energy((MAX_SECONDS * sample.rate()) as usize) * 48_000.0 / sample.rate();
        energy.max(1e-6).sqrt().recip() as f32
    }
}

struct Channel {
    response: PagedSamples,
    /// The last step of the input, and the one that is arriving.
    input: [f32; 2 * STEP_FRAMES],
    /// What the stages give for this step.
    output: [f32; STEP_FRAMES],
    stages: [Stage; 2],
}

pub struct Convolver {
    rate: f32,
    channels: [Channel; 2],
    /// The present run, or `None` while the convolver is silent.
    run: Option<Run>,
}

/// A run lasts from a first sound until the response to the last has ended.
struct Run {
    frames: usize,
    /// The length of the response, and how much of it has been read.
    length: usize,
    read: usize,
    quiet_frames: usize,
    fade: Option<Progress>,
}

impl Convolver {
    /// Makes a convolver that takes little memory until it is used.
    pub fn new(rate: f32) -> Self {
        let frames = (MAX_SECONDS * f64::from(rate)) as usize;
        let mut planner = RealFftPlanner::new();
        let channel = |()| Channel {
            response: PagedSamples::new(frames),
            input: [0.0; _],
            output: [0.0; _],
            stages: [
                Stage::new(STEP_FRAMES, LONG_FRAMES, &mut planner),
                Stage::new(LONG_FRAMES, frames, &mut planner),
            ],
        };
        Self { rate, channels: [(); 2].map(channel), run: None }
    }

    /// Brings the whole convolver into memory, so that using it causes no page faults.
    pub fn make_resident(&mut self) {
        for channel in &mut self.channels {
            channel.response.make_resident();
            channel.stages.iter_mut().for_each(Stage::make_resident);
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.run.is_some()
    }

    pub fn clear(&mut self) {
        self.run = None;
    }

    /// Fades out what rings. The next sound after that starts a new run, with the response as it is then.
    pub fn fade_out(&mut self) {
        if let Some(run) = &mut self.run {
            run.fade.get_or_insert_default().set(FADE_SECONDS, self.rate);
        }
    }

    /// Adds the convolution of `input` to `out`.
    pub fn add(&mut self, input: &Stereo, impulse: Impulse, out: &mut Stereo) {
        for frame in 0..input.frames().min(out.frames()) {
            let samples =
                [input.left[frame], input.right[frame]].map(|x| if x.abs() < FLOOR { 0.0 } else { x });
            if self.run.is_none() && samples != [0.0; 2] {
                self.start(impulse);
            }
            let [left, right] = self.next(samples, impulse);
            out.left[frame] += left;
            out.right[frame] += right;
        }
    }

    fn start(&mut self, impulse: Impulse) {
        let whole = impulse.sample.frames() as f64 * f64::from(self.rate) / impulse.sample.rate();
        let length = (whole.ceil() as usize).clamp(STEP_FRAMES, self.channels[0].response.len());
        self.run = Some(Run { frames: 0, length, read: 0, quiet_frames: 0, fade: None });
        for channel in &mut self.channels {
            channel.input = [0.0; _];
            channel.output = [0.0; _];
            channel.stages.iter_mut().for_each(Stage::clear);
        }
        self.read_response(impulse);
    }

    fn read_response(&mut self, Impulse { sample, gain }: Impulse) {
        let Some(run) = &mut self.run else { return };
        let (step, end) = (sample.rate() / f64::from(self.rate), run.length.min(run.read + READ_FRAMES));
        let is_cut = run.length == self.channels[0].response.len();
        for frame in std::mem::replace(&mut run.read, end)..end {
            let fade =
                if is_cut { smoothstep((1.0 - frame as f32 / run.length as f32) / CUT_SHARE) } else { 1.0 };
            // A higher rate adds up more frames.
            let gain = gain * fade * 48_000.0 / self.rate;
            for (channel, sample) in self.channels.iter_mut().zip(sample.at(frame as f64 * step, step)) {
                channel.response[frame] = if (gain * sample).abs() < FLOOR { 0.0 } else { gain * sample };
            }
        }
    }

    fn next(&mut self, samples: [f32; 2], impulse: Impulse) -> [f32; 2] {
        let Some(run) = &mut self.run else { return [0.0; 2] };
        let (place, level) =
            (run.frames % STEP_FRAMES, run.fade.as_mut().map_or(1.0, |fade| smoothstep(1.0 - fade.next())));
        let frame = [0, 1].map(|side| {
            let Channel { response, input, output, .. } = &mut self.channels[side];
            // The input is kept from the newest to the oldest, the order in which the response meets it.
            input[STEP_FRAMES - 1 - place] = samples[side];
            level
                * (output[place]
                    + super::fir::dot(
                        &input[STEP_FRAMES - 1 - place..][..STEP_FRAMES],
                        &response[..STEP_FRAMES],
                    ))
        });
        run.frames += 1;
        run.quiet_frames = if samples == [0.0; 2] { run.quiet_frames + 1 } else { 0 };
        if run.quiet_frames >= run.length || run.fade.is_some_and(|fade| fade.is_done()) {
            self.run = None;
        } else if place + 1 == STEP_FRAMES {
            let length = run.length;
            self.read_response(impulse);
            for Channel { response, input, output, stages } in &mut self.channels {
                let arrived: [f32; STEP_FRAMES] = std::array::from_fn(|frame| input[STEP_FRAMES - 1 - frame]);
                input.copy_within(..STEP_FRAMES, STEP_FRAMES);
                output.fill(0.0);
                stages.iter_mut().for_each(|stage| stage.step(&arrived, &response[..length], output));
            }
        }
        frame
    }
}
