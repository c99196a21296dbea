"""The benchmark's work as SuperCollider and Csound do it."""

import os
import subprocess
from pathlib import Path

from timing import Job

RATE = 48000


def supercollider(graph: str) -> Job:
    def job(folder: Path, seconds: int) -> list[object]:
        script, score = folder / "score.scd", folder / "score.osc"
        script.write_text(f"""Score([
            [0, [\\b_alloc, 0, {RATE * 5}, 1]], [0, [\\b_gen, 0, \\sine2, 1, 999, 1]],
            [0, [\\b_alloc, 1, 4096, 1]], [0, [\\b_gen, 1, \\sine1, 7, 1, 0.6, 0.1]],
            [0, [\\d_recv, SynthDef(\\work, {{ Out.ar(0, {graph}) }}).asBytes]],
            [0, [\\s_new, \\work, 1000, 0, 0]], [{seconds}, [\\c_set, 0, 0]]
        ]).writeOSCFile("{score}"); 0.exit;""")
        headless = os.environ | {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}
        subprocess.run(["sclang", script], env=headless, check=True, capture_output=True, timeout=60)
        options = ["-o", 2, "-i", 0, "-w", 1024, "-m", 65536, "-D", 0]
        return ["scsynth", *options, "-N", score, "_", folder / "out.wav", RATE, "WAV", "float"]

    return job


def csound(instrument: str) -> Job:
    def job(folder: Path, seconds: int) -> list[object]:
        path = folder / "work.csd"
        path.write_text(
            f"<CsoundSynthesizer>\n<CsInstruments>\nsr={RATE}\nksmps=64\nnchnls=2\n0dbfs=1\n"
            f"instr 1\n{instrument}\nendin\n</CsInstruments>\n"
            f"<CsScore>\nf1 0 4096 10 1\nf2 0 4096 20 2\ni1 0 {seconds}\n</CsScore>\n</CsoundSynthesizer>"
        )
        return ["csound", "-d", "-m0", "-W", "-f", "-o", folder / "out.wav", path]

    return job


def csound_resonators() -> str:
    modes = "".join(
        f"amode reson anoise, {300 * 66 ** (i / 256):.1f}, 2\nasum += amode\n" for i in range(256)
    )
    return f"anoise rand 0.1\nasum = 0\n{modes}outs asum*1e-6, asum*1e-6"


def csound_swarm() -> str:
    voices = "".join(
        f"khz expseg 300, 7, {hz:.1f}, 1e4, {hz:.1f}\nkdrift lfo 1, 1, 4\n"
        "aone oscili 0.02, khz+kdrift, 1\naleft += aone*0.3\naright += aone*0.7\n"
        for hz in (35 * 64 ** (i / 30) for i in range(30))
    )
    return f"aleft = 0\naright = 0\n{voices}outs aleft, aright"


MODES: dict[str, Job] = {
    "SuperCollider Klank": supercollider(
        "Klank.ar(`[{exprand(300, 20000)}.dup(256), nil, 1.dup(256)], WhiteNoise.ar(0.1)) * 0.001"
    ),
    "Csound reson": csound(csound_resonators()),
}
SINE_GRAINS: dict[str, Job] = {
    "SuperCollider GrainSin": supercollider(
        "GrainSin.ar(2, Impulse.ar(10000), 0.1, WhiteNoise.ar.exprange(200, 4000), WhiteNoise.ar, -1, 2048) * 0.01"
    ),
    "Csound grain3": csound(
        "aout grain3 1000, 0, 800, 0.5, 0.1, 10000, 2048, 1, 2, 0, 0, 0, 8\nouts aout*0.001, aout*0.001"
    ),
}
SAMPLE_GRAINS: dict[str, Job] = {
    "SuperCollider GrainBuf": supercollider(
        "GrainBuf.ar(2, Impulse.ar(10000), 0.1, 0, WhiteNoise.ar.range(0.5, 2), "
        "WhiteNoise.ar.range(0, 0.8), 4, WhiteNoise.ar, -1, 2048) * 0.01"
    ),
}
FM_GRAINS: dict[str, Job] = {
    "SuperCollider GrainFM": supercollider(
        "GrainFM.ar(2, Impulse.ar(10000), 0.1, WhiteNoise.ar.exprange(200, 4000), 600, 2, "
        "WhiteNoise.ar, -1, 2048) * 0.01"
    ),
}
SWARM: dict[str, Job] = {
    "SuperCollider Osc": supercollider(
        "Mix.fill(30, { Pan2.ar(Osc.ar(1, XLine.kr(300, exprand(35, 2240), 7) + LFSaw.kr(2.0.rand), "
        "0, Line.kr(0, 0.02, 6)), 1.0.rand2) })"
    ),
    "Csound oscili": csound(csound_swarm()),
}
