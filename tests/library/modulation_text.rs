//! Routes, macros and tunings in a preset's text.

use crate::kit::{Source, catalog};
use crate::preset::Preset;

fn read(text: &str) -> Result<Preset, String> {
    Preset::from_toml(format!("format = 2\n{text}").as_bytes()).map_err(|error| error.to_string())
}

fn route(source: &str, target: &str, depth: &str) -> String {
    format!("[[modulation]]\nsource = {source}\ntarget = {target}\ndepth = {depth}\n")
}

#[test]
fn routes_names_drawings_and_a_tuning_are_read_in_any_letter_case() {
    let text = "macro_1 = 0.2\nMacro_1_Name = 'Grit'\nlfo_1.rate = 5\nlfo_1.drawing = [0, 1]\n[tuning]\nscale = ['3/2', 1200]\n";
    let preset = read(&(text.to_owned() + &route("'LFO_1'", "'Cloud.Position'", "'30 %'"))).unwrap();
    let modulation = &preset.modulation;
    let position = catalog().find("cloud.position").unwrap();
    assert_eq!((modulation.depth(Source::Lfo(0), position), modulation.drawing(0)), (0.3, &[0.0, 1.0][..]));
    assert_eq!(
        (modulation.name_of(Source::Macro(0)), preset.tuning.unwrap().cents),
        ("Grit".to_owned(), vec![701.955, 1_200.0])
    );
}

#[test]
fn a_wrong_route_gets_one_line_with_its_place_and_the_nearest_name() {
    for (text, expected) in [
        (route("'lfo1'", "'kick.pan'", "1"), "line 3: there is no source `lfo1`; did you mean `lfo_1`?"),
        (
            route("'modwheel'", "'kick.pan'", "1"),
            "line 3: there is no source `modwheel`; did you mean `mod_wheel`?",
        ),
        (
            route("'cc_120'", "'kick.pan'", "1"),
            "line 3: there is no source `cc_120`; the controllers are `cc_0` to `cc_119`",
        ),
        (route("1", "'kick.pan'", "1"), "line 3: `source` must be text in quotes"),
        (
            route("'key'", "'cloud.postion'", "1"),
            "line 4: there is no control `cloud.postion`; did you mean `cloud.position`?",
        ),
        (
            route("'key'", "'sequencer.swing_unit'", "1"),
            "line 4: `sequencer.swing_unit` moves in steps, and a route needs a continuous control; did you mean `sequencer.swing`?",
        ),
        (route("'key'", "'kick.pan'", "1.5"), "line 5: depth: 1.5 is out of range; the range is -1 to 1"),
        (route("'key'", "'kick.pan'", "nan"), "line 5: depth: NaN is out of range; the range is -1 to 1"),
        (
            route("'key'", "'kick.pan'", "1").replace("depth", "dept"),
            "line 5: `modulation` has no `dept` here; did you mean `depth`?",
        ),
        (
            "[[modulation]]\nsource = 'key'\ntarget = 'kick.pan'".to_owned(),
            "line 2: this route has no `depth`",
        ),
        ("[modulation]\nsource = 'key'".to_owned(), "line 2: each route must start with `[[modulation]]`"),
        (
            "[[modulations]]".to_owned(),
            "line 2: there is no control `modulations`; did you mean `modulation`?",
        ),
        (route("'key'", "'kick.pan'", "1").repeat(513), "line 2050: a sound may have 512 routes"),
        (
            "macro_1_nam = 'x'".to_owned(),
            "line 2: there is no control `macro_1_nam`; did you mean `macro_1_name`?",
        ),
        ("[tuning]\nscal = [1200]".to_owned(), "line 3: `tuning` has no `scal` here; did you mean `scale`?"),
        ("[tuning]\nscale = []".to_owned(), "line 3: `scale` must be a list of 1 to 4096 values"),
    ] {
        assert_eq!(read(&text).unwrap_err(), expected);
    }
    assert_eq!(read(&route("'key'", "'kick.pan'", "1").repeat(512)).unwrap().modulation.routes.len(), 512);
}
