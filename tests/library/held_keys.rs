//! Notes that follow their keys: overlaps, pedals, stealing, legato and the pitch wheel.

use super::dice::{Dice, for_each_case};
use super::measure::{Sound, assert_near, tone};
use super::take::{Take, part_index};
use crate::dsp::key_to_hz;
use crate::engine::{Action, Notes};

/// A bass that is nearly a sine, and lasts.
fn bass() -> Take {
    Take::dry().set("keys", "bass").with_part("bass", "model=pluck decay=30 damping=1")
}

fn acid() -> Take {
    Take::of("bass/acid").with_part("bass", "decay=30 reverb_send=0")
}

#[track_caller]
fn assert_plays(sound: &Sound, seconds: f32, key: f32) {
    let hz = key_to_hz(key);
    let spectrum = sound.during(seconds..seconds + 0.2).windowed_spectrum();
    assert!(spectrum.band_db(0.0..20_000.0) > -50.0, "nothing sounds at {seconds} s");
    let level = |ratio: f32| spectrum.band_db(0.97 * ratio * hz..1.03 * ratio * hz);
    assert!(level(1.0) > level(0.75).max(level(1.33)) + 20.0, "key {key} does not sound at {seconds} s");
}

#[test]
fn all_notes_off_is_a_note_off_for_each_key_of_its_channel() {
    let crash = Take::of("init").note(0.0, 49);
    assert!(crash.clone().controller(0.2, 123, 0).render(1.0) == crash.render(1.0));

    let pad = Take::of("deep_note/strings").note(0.0, 48).note(0.0, 55).note_on_channel(0.0, 1, 64);
    for number in 123..=127 {
        let by_keys = pad.clone().note_off(0.5, 48).note_off(0.5, 55).render(1.0);
        assert!(pad.clone().controller(0.5, number, 0).render(1.0) == by_keys && by_keys != pad.render(1.0));
    }
    let pedalled = bass().controller(0.0, 64, 127).note(0.0, 45).controller(0.1, 123, 0);
    assert_near(pedalled.controller(0.6, 64, 0).render(1.0).seconds_to_fall(60.0), 0.67, 0.03);
}

#[test]
fn a_note_off_ends_the_oldest_note_of_its_key() {
    // The notes come as from a sequencer that sends the new note before the end of the old one.
    for polyphony in [1, 4] {
        let take = bass().set("bass.polyphony", polyphony).note(0.0, 45).note(0.5, 45).note_off(0.5, 45);
        let sound = take.note_off(1.0, 45).render(1.5);
        assert_plays(&sound, 0.75, 45.0);
        assert_eq!(sound.during(1.3..1.5).peak(), 0.0);
    }
}

#[test]
fn with_one_voice_it_returns_to_the_key_that_is_still_down() {
    for legato in ["off", "on"] {
        let trill = acid().set("bass.legato", legato).note(0.0, 45).note(0.4, 50).note_off(0.8, 50);
        let sound = trill.note_off(1.4, 45).render(2.0);
        assert_plays(&sound, 0.58, 50.0);
        assert_plays(&sound, 1.1, 45.0);
        assert_eq!(sound.during(1.8..2.0).peak(), 0.0);
    }
    // Keys that go up together start nothing.
    let pair = acid().note(0.0, 45).note(0.2, 50).note_off(0.4, 50).note_off(0.4, 45);
    assert!(pair.render(1.0) == acid().note(0.0, 45).note(0.2, 50).controller(0.4, 123, 0).render(1.0));
}

#[test]
fn legato_glides_between_tied_notes_only_and_with_no_new_attack() {
    for model in ["saw", "pluck"] {
        let take = bass().set("bass.model", model).with_part("bass", "legato=on glide=1 decay=3");
        let detached = take.clone().note(0.0, 45).note_off(0.3, 45).note(0.5, 57).render(1.0);
        assert_plays(&detached, 0.5, 57.0);

        let tied = take.note(0.0, 45).note(0.5, 57).note_off(0.55, 45).render(1.8);
        assert!(tied.during(0.5..0.55).peak() < 1.2 * tied.during(0.4..0.5).peak(), "{model}");
        assert!(tied.during(0.5..0.55).peak() < 0.6 * detached.during(0.5..0.55).peak(), "{model}");
        let half_way = tied.during(0.9..1.1).windowed_spectrum();
        assert!(half_way.band_db(140.0..172.0) > half_way.band_db(205.0..235.0) + 20.0, "{model}");
    }
}

#[test]
fn registered_parameter_0_sets_its_channels_bend_range() {
    let bent = |controllers: &[(u8, u8)]| {
        let take =
            controllers.iter().fold(bass(), |take, &(number, value)| take.controller(0.0, number, value));
        take.note(0.0, 45).at(0.0, Action::Bend { channel: 0, value: 1.0 }).render(0.6).pitch_at(0.5)
    };
    let octave = [(101, 0), (100, 0), (6, 12)];
    for (more, key) in [
        (&[][..], 57.0),
        (&[(38, 50)], 57.5),
        (&[(121, 0)], 57.0),
        // Data for no parameter, for another one, and for an unregistered one.
        (&[(101, 127), (100, 127), (6, 3)], 57.0),
        (&[(100, 1), (6, 3)], 57.0),
        (&[(99, 0), (98, 0), (6, 3)], 57.0),
    ] {
        assert_near(bent(&[&octave[..], more].concat()), key_to_hz(key), 1.0);
    }
    assert_near(bent(&[(6, 12)]), key_to_hz(47.0), 1.0);
}

#[test]
fn short_notes_do_not_steal_a_held_one() {
    let held = Take::of("deep_note/strings").set("deep_note.reverb_send", 0).note(0.0, 36);
    let melody = (0..8).fold(held.clone(), |take, index| {
        let seconds = 0.5 + 0.2 * f64::from(index);
        let key = 72 + index;
        take.note(seconds, key).note_off(seconds + 0.1, key)
    });
    let [alone, under] = [held, melody].map(|take| take.render(3.0).during(2.0..3.0).windowed_spectrum());
    assert_near(under.band_db(55.0..75.0), alone.band_db(55.0..75.0), 1.0);
}

#[test]
fn of_two_dying_hits_the_quieter_is_stolen() {
    let take = Take::dry().set("keys", "kick");
    let take = take.with_part("kick", "click=0 skin=0 drop=0 decay=2 frequency=200 polyphony=2");
    let soft = Action::note_on(0, 67, 0.2);
    let spectrum =
        take.note(0.0, 60).at(0.1, soft).note(0.5, 72).render(1.0).during(0.55..1.0).windowed_spectrum();
    assert!(spectrum.share_db(190.0..210.0) > -30.0 && spectrum.share_db(290.0..310.0) < -70.0);
}

const KEYS: [u8; 7] = [60, 62, 64, 66, 68, 70, 72];
/// The second channel is the sampler's in `multi`.
const CHANNELS: [u8; 2] = [0, 10];
const STEP_SECONDS: f32 = 0.06;

/// What MIDI says is held, kept apart from the engine's own account.
#[derive(Default)]
struct Player {
    /// The presses that are held, oldest first.
    presses: Vec<Press>,
    pedals: [bool; 16],
    keys: &'static str,
}

struct Press {
    channel: u8,
    key: u8,
    is_down: bool,
    is_on_sampler: bool,
}

impl Player {
    /// Adds a random event, and returns whether the event cuts held notes.
    fn play(&mut self, take: &mut Take, seconds: f64, dice: &mut Dice) -> bool {
        let channel = dice.pick(&CHANNELS);
        let key = dice.pick(&KEYS);
        let controller = |number, value| Action::Controller { channel, number, value };
        let down: Vec<_> = self.presses.iter().filter(|press| press.is_down).collect();
        let action = match dice.below(20) {
            0..6 if !down.is_empty() => {
                let &Press { channel, key, .. } = dice.pick(&down);
                let is_it =
                    |press: &&mut Press| press.is_down && (press.channel, press.key) == (channel, key);
                self.presses.iter_mut().find(is_it).unwrap().is_down = false;
                Action::NoteOff(Notes::on(channel, key))
            }
            0..15 => {
                let is_on_sampler = self.keys == "sampler_a" || (self.keys, channel) == ("multi", 10);
                self.presses.push(Press { channel, key, is_down: true, is_on_sampler });
                Action::note_on(channel, key, 0.3 + 0.7 * dice.unit())
            }
            15 | 16 => {
                self.pedals[usize::from(channel)] ^= true;
                controller(64, self.pedals[usize::from(channel)].into())
            }
            17 | 18 => {
                let number = dice.pick(&[120, 121, 122, 123]);
                let is_multi = self.keys == "multi";
                match number {
                    120 => self.presses.retain(|press| is_multi && press.channel != channel),
                    121 => self.pedals[usize::from(channel)] = false,
                    123 => {
                        self.presses.iter_mut().for_each(|press| press.is_down &= press.channel != channel)
                    }
                    _ => {}
                }
                controller(number, 0.0)
            }
            _ => {
                let others = ["kit", "multi", "bass", "cloud", "pulsar", "waveset", "deep_note"];
                self.keys = if dice.one_in(2) { "sampler_a" } else { dice.pick(&others) };
                *take = take.clone().automate(seconds, "keys", self.keys);
                return false;
            }
        };
        self.presses.retain(|press| press.is_down || self.pedals[usize::from(press.channel)]);
        take.actions.push((seconds, action));
        matches!(action, Action::Controller { number: 120, .. })
    }

    fn holds(&self, key: u8) -> bool {
        self.presses.iter().any(|press| press.is_on_sampler && press.key == key)
    }
}

/// Each key of the sampler plays a sine of its own, so its spectrum tells which keys sound.
#[test]
fn no_note_sticks_and_no_held_note_is_stolen_before_a_released_one() {
    const STEPS: usize = 80;
    const GATED: [&str; 5] = ["sampler_a", "bass", "cloud", "pulsar", "waveset"];
    let sampler =
        Take::dry().set("keys", "sampler_a").sample("sampler_a.sample", &Sound::of(20.0, tone(4_000.0)));
    let sampler =
        sampler.with_part("sampler_a", "mode=gated release=8 level=-20").with_part("bass", "decay=30");
    let mut steals = 0;
    for_each_case(30, |dice| {
        let mut take = sampler.clone().set("sampler_a.polyphony", 1 + dice.below(5));
        take = take.set("bass.polyphony", 1 + dice.below(2)).set("bass.legato", dice.one_in(2));
        let mut player = Player { keys: "sampler_a", ..Player::default() };
        let play = |step| {
            let is_cut = player.play(&mut take, f64::from(STEP_SECONDS * step as f32), dice);
            (is_cut, KEYS.map(|key| player.holds(key)))
        };
        let steps: Vec<_> = (0..STEPS).map(play).collect();

        let end = f64::from(STEP_SECONDS * STEPS as f32);
        take = GATED.iter().fold(take, |take, part| take.automate(end, &format!("{part}.release"), 0.01));
        // With this map every spare key plays `perc`, whose decay can be cut short.
        take = take
            .set("key_map", "original")
            .set("deep_note.fade", 0.1)
            .set("perc.decay", 0.1)
            .set("kick.decay", 0.1);
        for press in player.presses.iter().filter(|press| press.is_down) {
            take = take.at(end, Action::NoteOff(Notes::on(press.channel, press.key)));
        }
        for channel in CHANNELS {
            take = take.at(end, Action::Controller { channel, number: 64, value: 0.0 });
        }
        let (mix, stems) = take.render_mix_and_stems(end + 1.5);
        assert_eq!(mix.during(end as f32 + 1.4..end as f32 + 1.5).peak(), 0.0, "a note sticks");

        let mut sounded = [false; KEYS.len()];
        for (step, (is_cut, held)) in steps.into_iter().enumerate() {
            let times = STEP_SECONDS * (step as f32 + 0.5)..STEP_SECONDS * (step as f32 + 0.99);
            let spectrum = stems[part_index("sampler_a")].during(times).windowed_spectrum();
            let sounds = KEYS.map(|key| {
                let hz = 4_000.0 * key_to_hz(key.into()) / key_to_hz(60.0);
                spectrum.band_db(hz - 100.0..hz + 100.0) > -95.0
            });
            if !is_cut && (0..KEYS.len()).any(|key| held[key] && sounded[key] && !sounds[key]) {
                steals += 1;
                assert!(
                    (0..KEYS.len()).all(|key| held[key] || !sounds[key]),
                    "step {step}: {held:?}, {sounds:?}"
                );
            }
            sounded = sounds;
        }
    });
    assert!(steals > 30, "only {steals} held notes were stolen");
}
