//! How a sounding note follows values that change.

use super::measure::assert_near;
use super::mixer::tone;
use super::take::Take;

/// Moves a control in a straight line, with a change every millisecond.
fn sweep(take: Take, id: &str, seconds: std::ops::Range<f64>, [from, to]: [f64; 2]) -> Take {
    let steps = (1_000.0 * (seconds.end - seconds.start)).round() as u32;
    (1..=steps).fold(take, |take, step| {
        let share = f64::from(step) / f64::from(steps);
        take.automate(seconds.start + f64::from(step) / 1_000.0, id, from + (to - from) * share)
    })
}

#[test]
fn a_value_that_keeps_moving_holds_up_no_other_glide() {
    let moving = sweep(tone(), "kick.pan", 0.0..0.3, [0.0, 0.5]);
    for silenced in [moving.clone().automate(0.1, "kick.level", -72), moving.automate(0.1, "kick.mute", "on")]
    {
        let sound = silenced.render(0.3);
        assert!(sound.during(0.103..0.108).peak() > 0.05);
        assert_eq!(sound.during(0.115..0.3).peak(), 0.0);
    }
}

#[test]
fn a_value_that_keeps_moving_is_followed_without_lag() {
    let swept = sweep(tone(), "kick.level", 0.1..0.2, [-12.0, -32.0]).render(0.3);
    let settled = tone().set("kick.level", -32).render(0.3);
    assert!(swept.during(0.203..0.3) == settled.during(0.203..0.3));
    assert_near(swept.during(0.1475..0.1525).rms_db() - settled.during(0.1475..0.1525).rms_db(), 10.0, 0.5);
}

#[test]
fn a_jump_among_small_changes_still_takes_a_whole_glide() {
    let jumping = sweep(tone(), "kick.level", 0.0..0.1, [-12.0, -13.0]).automate(0.1005, "kick.level", -72);
    let sound = jumping.render(0.2);
    assert!(sound.during(0.104..0.109).peak() > 0.3 * sound.during(0.09..0.1).peak());
    assert_eq!(sound.during(0.115..0.2).peak(), 0.0);
}

/// Retuning a mode rounds its state, so the last digits of a cymbal show whether it has been retuned.
#[test]
fn a_gain_that_moves_leaves_the_voice_as_it_was() {
    let crash = Take::dry().with_part("crash", "level=-20 width=0.5 air=10").hit("crash");
    let slide = Take::dry().set("keys", "bass").with_part("bass", "level=-20 glide=0.3 polyphony=1");
    let slide = slide.note(0.0, 30).note(0.01, 54);
    for (take, id, value) in [
        (&crash, "crash.level", -20.0),
        (&crash, "crash.width", 0.5),
        (&crash, "crash.air", 10.0),
        (&slide, "bass.level", -20.0),
    ] {
        let moved = sweep(take.clone(), id, 0.0503..0.1503, [0.5 * value, value]).render(0.4);
        let still = take.render(0.4);
        assert!(moved.during(0.05..0.15) != still.during(0.05..0.15), "{id}");
        assert!(moved.during(0.2..0.4) == still.during(0.2..0.4), "{id}");
    }
}

#[test]
fn a_send_that_was_closed_just_before_a_hit_takes_none_of_it() {
    let earlier = tone().set("kick.reverb_send", 1).automate(0.1, "kick.reverb_send", 0);
    let reverb = |take: Take| {
        let (mix, stems) = take.render_mix_and_stems(0.4);
        mix.minus(&stems[0])
    };
    let (alone, with_hit) = (reverb(earlier.clone()), reverb(earlier.hit_at(0.101, "kick", 127)));
    assert!(alone.peak() > 0.01 && with_hit.minus(&alone).peak() < 1e-6);
}
