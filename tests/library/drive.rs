//! The strip's saturation: its treble and its aliases.

use super::measure::{Sound, assert_near, tone};
use super::take::Take;
use crate::dsp::key_to_hz;

#[test]
fn it_is_flat_within_a_decibel_up_to_16_khz() {
    for (rate, drive) in [44_100.0, 48_000.0, 96_000.0]
        .map(|rate| [0.01, 0.025, 0.05, 0.5, 1.0].map(|drive| (rate, drive)))
        .concat()
    {
        // The tone is quiet enough not to saturate.
        let level = |hz: f64| {
            let sample = Sound::at_rate(rate.into(), 0.2, |time| 0.002 * tone(hz)(time));
            let take =
                Take::dry().rate(rate).sample("sampler_a.sample", &sample).set("sampler_a.drive", drive);
            take.hit("sampler_a").render(0.2).during(0.05..0.15).rms_db()
        };
        for hz in [4_000.0, 8_000.0, 12_000.0, 16_000.0] {
            assert_near(level(hz), level(500.0), 0.3);
        }
    }
}

#[test]
fn at_full_its_aliases_are_60_db_down() {
    let sine = Take::dry()
        .sample("sampler_a.sample", &Sound::of(3.0, |time| 2.0 * tone(key_to_hz(60.0).into())(time)));
    let saw = Take::dry().with_part("bass", "decay=30 cutoff=20000 detune=0");
    for rate in [44_100.0, 48_000.0] {
        for (take, part, key) in [(&sine, "sampler_a", 72), (&sine, "sampler_a", 84), (&saw, "bass", 72)] {
            let take = take.clone().rate(rate).set("keys", part).with_part(part, "drive=1").note(0.0, key);
            let aliases = take
                .render(0.7)
                .during(0.2..0.7)
                .windowed_spectrum()
                .off_harmonics_db(key_to_hz(key.into()), 40.0);
            assert!(aliases < -60.0, "{part}, key {key} at {rate} Hz: {aliases} dB");
        }
    }
}
