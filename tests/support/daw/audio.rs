//! The DAW's audio thread. It plays the song and automates every active instance, all the while.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use super::format::{Input, Processor, Setup};

/// The pause between blocks, which leaves the processor to the windows, since they are drawn in software.
const PAUSE: Duration = Duration::from_millis(2);
const KEYS: [u8; 4] = [36, 38, 42, 90];

#[derive(Clone, Copy, Default)]
pub struct Meter {
    pub blocks: usize,
    pub peak: f32,
}

pub struct Channel<P> {
    pub processor: P,
    pub setup: Setup,
    /// The ids of continuous parameters.
    pub automated: Vec<u32>,
    pub meter: Arc<Mutex<Meter>>,
}

impl<P: Processor> Channel<P> {
    fn play(&mut self, number: usize) {
        let frames = self.setup.block.min(1 + number * 97 % 512);
        let seconds = (number * self.setup.block) as f64 / self.setup.rate;
        let note = number.is_multiple_of(16).then(|| (0, Input::Note(KEYS[number / 16 % KEYS.len()])));
        let points = [0, frames / 2].into_iter().flat_map(|frame| {
            let value = 0.5 + 0.1 * (0.37 * (number + frame) as f64).sin();
            self.automated.iter().map(move |&id| (frame, Input::Value(id, value)))
        });
        let inputs: Vec<_> = note.into_iter().chain(points).collect();
        let peak = self.processor.play(frames, &inputs, seconds);
        assert!(peak.is_finite(), "the output is not finite");
        let mut meter = self.meter.lock().unwrap();
        *meter = Meter { blocks: meter.blocks + 1, peak: meter.peak.max(peak) };
    }
}

enum Order<P> {
    Add(usize, Channel<P>),
    Remove(usize, Sender<P>),
}

pub struct AudioThread<P> {
    orders: Option<Sender<Order<P>>>,
    thread: Option<JoinHandle<()>>,
}

impl<P: Processor> AudioThread<P> {
    pub fn start() -> Self {
        let (orders, inbox) = channel();
        Self { orders: Some(orders), thread: Some(std::thread::spawn(move || run(&inbox))) }
    }

    fn order(&self, order: Order<P>) {
        assert!(self.orders.as_ref().unwrap().send(order).is_ok(), "the audio thread has died");
    }

    pub fn add(&self, track: usize, channel: Channel<P>) {
        self.order(Order::Add(track, channel));
    }

    /// Removes a track straight after a last block, so that the plugin has had no time to finish that block's work.
    pub fn remove(&self, track: usize) -> P {
        let (sender, answer) = channel();
        self.order(Order::Remove(track, sender));
        answer.recv().expect("the audio thread has died")
    }
}

impl<P> Drop for AudioThread<P> {
    fn drop(&mut self) {
        self.orders = None;
        self.thread.take().map(JoinHandle::join);
    }
}

fn run<P: Processor>(inbox: &Receiver<Order<P>>) {
    let mut channels = BTreeMap::<usize, Channel<P>>::new();
    for number in 0.. {
        match inbox.recv_timeout(PAUSE) {
            Ok(Order::Add(track, channel)) => drop(channels.insert(track, channel)),
            Ok(Order::Remove(track, answer)) => {
                let mut channel = channels.remove(&track).unwrap();
                channel.play(number);
                channel.processor.stop();
                assert!(answer.send(channel.processor).is_ok());
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        channels.values_mut().for_each(|channel| channel.play(number));
    }
}
