//! Seamless loops: what rings past the end is heard again at the start.

use std::sync::Arc;

use super::renderer::{OfflineRenderer, Outcome};
use crate::dsp::{Stereo, soft_limit_gain};
use crate::engine::Engine;
use crate::files::Error;
use crate::kit::{Assets, MasterSettings, Patch, catalog};

impl OfflineRenderer<'_> {
    /// Plays as [`play`](Self::play) does, for exactly `frames`. The score is played twice, first to gather its tail,
    /// so that only the tail is held in memory.
    pub fn play_loop(
        &self,
        frames: u64,
        mut patch: Patch,
        assets: &Arc<Assets>,
        mut handle_block: impl FnMut(u64, &mut dyn Iterator<Item = Stereo>) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        // The ceiling must come after the sum.
        let has_ceiling = patch.set(catalog().master[MasterSettings::ceiling], 0.0);
        let engine = || Engine::new(self.rate as f32, patch.clone(), Arc::clone(assets));

        let mut tails = Vec::<Vec<[f32; 2]>>::new();
        let outcome = OfflineRenderer { frames: None, ..*self }.play(&mut engine(), |end, pairs| {
            for (index, mut pair) in pairs.enumerate().filter(|(_, pair)| end > frames && !pair.is_zero()) {
                tails.resize(tails.len().max(index + 1), Vec::new());
                let tail = &mut tails[index];
                let mut frame = end - pair.frames() as u64;
                pair.map(|samples| {
                    if frame >= frames {
                        let wrapped = (frame % frames.max(1)) as usize;
                        tail.resize(tail.len().max(wrapped + 1), [0.0; 2]);
                        tail[wrapped] = [0, 1].map(|side| tail[wrapped][side] + samples[side]);
                    }
                    frame += 1;
                    samples
                });
            }
            handle_block(end.min(frames), &mut std::iter::empty())
        })?;

        // The stems get the gains that the ceiling gives the mix, so that they add up to it.
        let mut gains = [(); 2].map(|()| vec![1.0; self.block_frames]);
        OfflineRenderer { frames: Some(frames), ..*self }.play(&mut engine(), |end, pairs| {
            let mut wrapped = pairs.enumerate().map(|(index, mut pair)| {
                let start = end as usize - pair.frames();
                let mut tail = tails.get(index).and_then(|tail| tail.get(start..)).unwrap_or_default().iter();
                pair.map(|samples| {
                    let added = tail.next().unwrap_or(&[0.0; 2]);
                    [0, 1].map(|side| samples[side] + added[side])
                });
                if index == 0 && has_ceiling {
                    for (gains, samples) in gains.iter_mut().zip([&*pair.left, &*pair.right]) {
                        gains
                            .iter_mut()
                            .zip(samples)
                            .for_each(|(gain, &sample)| *gain = soft_limit_gain(sample));
                    }
                }
                pair.multiply([&gains[0], &gains[1]]);
                pair
            });
            handle_block(end, &mut wrapped)
        })?;
        Ok(outcome)
    }
}
