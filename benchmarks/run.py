"""Run strutwork and its peers on the same work, and print the ratios and the peak memory.

python benchmarks/run.py [NAME ...] [--patience FACTOR]

It needs the `bench` extra. Every side runs in a process of its own, on one thread.
"""

import argparse
import json
import math
import tempfile
from pathlib import Path
from statistics import median

import structures
from processes import HERE, python, side

EXAMPLES = HERE.parent / "strutwork" / "examples"
LISTED = {"72bar-discrete": (385.54, 20, 5), "200bar-discrete": (26996.42, 60, 1)}
"""The best known mass, the seconds that a search may take, and the number of seeds."""
TOWER_SECONDS = 120
SOLVERS = {
    "SparseSYM": "Plain",
    "Mumps": "Plain",
    "UmfPack": "Plain",
    "SuperLU": "Plain",
    "BandSPD": "RCM",
    "ProfileSPD": "RCM",
}
"""Those of OpenSees, with their numberers. The three fastest on the small grid go on."""
LIBRARIES = "import scipy.optimize, ezdxf, meshio, matplotlib.figure"


def show(what, figures, target=None, holds=False, unknown=False):
    verdict = "met" if holds else "NOT SHOWN" if unknown else "MISSED"
    print(f"{what}\n    {figures}" + f"\n    Target {target}: {verdict}" * bool(target), flush=True)


def cost(seconds, measured):
    return f"{seconds:.3g} s, {measured.megabytes:,.0f} MB"


def saved(folder, text):
    (folder / "job.toml").write_text(text)
    return folder / "job.toml"


def time_to(mass, search):
    return next((seconds for seconds, found in search.gains if found <= mass), math.inf)


def race(what, mass, ours, theirs, target):
    """Medians over the seeds. A peer that fell short counts with all the time that it had."""
    mine = median(time_to(mass, each) for each in ours)
    peer = median(min(time_to(mass, each), each.seconds) for each in theirs)
    reached = sum(time_to(mass, each) < math.inf for each in theirs)
    is_capped = peer < median(time_to(mass, each) for each in theirs)
    figures = (
        f"{'at least ' * is_capped}{peer / mine:.3g} times as fast: {cost(mine, ours[0])}"
        if mine < math.inf
        else f"we stopped at {ours[0].gains[-1][1]:,.2f} after {cost(ours[0].seconds, ours[0])}"
    )
    figures += f"; peer {cost(peer, theirs[0])}, there in {reached} of {len(theirs)} runs"
    show(f"{what}, to {mass:,.2f}", figures, f"{target} times", peer / mine >= target, is_capped)


def listed(_folder, patience):
    for name, (best, seconds, seeds) in LISTED.items():
        job, mass = EXAMPLES / f"{name}.toml", best + 0.005  # It is known to two decimals.
        ours, theirs = (
            [side(who, job, mass, seconds * patience, seed) for seed in range(seeds)]
            for who in ("our_search", "pymoo_ga")
        )
        race(f"{name} against pymoo's GA", mass, ours, theirs, 30)
        ends = median(each.gains[-1][1] if each.gains else math.inf for each in theirs)
        if mass < ends < math.inf:
            race(f"{name}, only as far as the GA came", ends, ours, theirs, 30)


def tower(folder, patience):
    job = saved(folder, structures.tower(34))
    ours = side("our_search", job, 0, TOWER_SECONDS * patience, 0)
    least = ours.gains[-1][1]
    theirs = side("scipy_slsqp", job, least * 1.001, TOWER_SECONDS * patience, 0)
    mass = max(theirs.gains[-1][1], least * 1.001)
    what = f"Tower of 612 members against SLSQP, {mass / least - 1:.2%} above our {least:,.2f} kg"
    race(what, mass, [ours], [theirs], 100)


def analysis(folder, _patience):
    solvers = list(SOLVERS)
    for bays, repeats in ((36, 3), (112, 1)):
        job, what = saved(folder, structures.grid(bays, (0.01, 0.01))), f"{8 * bays**2:,} members"
        ours = side("our_analysis", job, repeats)
        tried = {s: side("opensees_analysis", job, repeats, s, SOLVERS[s]) for s in solvers}
        solvers = sorted(tried, key=lambda name: tried[name].seconds)[:3]
        peers = [(f"OpenSeesPy's {solvers[0]}", tried[solvers[0]], 1)]
        if bays == 36:
            peers.append(("PyNite", side("pynite_analysis", job, 1), 20))
        for name, peer, target in peers:
            for mine, other in zip(ours.norms, peer.norms, strict=True):
                assert math.isclose(mine, other, rel_tol=1e-6), f"{name} has another answer"
            ratio = peer.seconds / ours.seconds
            show(
                f"Analysis of {what} against {name}",
                f"{ratio:.3g} times as fast: {cost(ours.seconds, ours)}; "
                f"peer {cost(peer.seconds, peer)}",
                f"{target} times, under 2 GB",
                ratio >= target and ours.megabytes < 2000,
            )


def _whole(command, job, folder):
    """It fails unless the design is verified."""
    done = python("-m", "strutwork", command, job, "-o", folder / "out", "--quiet")
    result = json.loads((folder / "out" / "result.json").read_text())
    stages = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in result["seconds"].items())
    return done, f"{cost(done.wall, done)} ({stages}; processor {done.processor:.1f})"


def grid(folder, _patience):
    (small, of_small), (large, of_large) = (
        _whole("run", saved(folder, structures.grid(bays)), folder) for bays in (11, 36)
    )
    show(
        "A whole run of 10,368 members with a size each, against 968",
        f"{large.wall / small.wall:.3g} times the time and {large.megabytes / small.megabytes:.2f} "
        f"times the memory\n    {of_large}\n    against {of_small}",
        f"under 2 minutes, and under the {8 * 10368**2 / 1e6:.0f} MB of one dense matrix",
        large.wall < 120 and large.megabytes < 8 * 10368**2 / 1e6,
    )


def startup(folder, _patience):
    """The best of three, interleaved, so that a busy spell of the machine hits all alike."""
    commands = (
        ("-c", LIBRARIES),
        ("-m", "strutwork", "run", EXAMPLES / "72bar.toml", "-o", folder / "out", "--quiet"),
        ("-m", "strutwork", "--help"),
    )
    rounds = [[python(*command) for command in commands] for _ in range(3)]
    peer, *ours = (min(each, key=lambda done: done.wall) for each in zip(*rounds, strict=True))
    for what, done, most in zip(("A whole run of 72bar", "--help"), ours, (3, 0.3), strict=True):
        show(
            f"{what} against importing the libraries",
            f"{done.wall / peer.wall:.2f} times as long ({done.processor / peer.processor:.2f} in "
            f"processor time): {cost(done.wall, done)}; peer {cost(peer.wall, peer)}",
            f"at most {most} times",
            done.wall <= most * peer.wall,
        )


def drawing(folder, _patience):
    for bays in (36, 112):
        side("draw_grid", folder / "grid.dxf", bays)
        ours, peer = (
            side("read_drawing", folder / "grid.dxf", by) for by in ("strutwork", "ezdxf")
        )
        show(
            f"Import of {8 * bays**2:,} lines against ezdxf's load alone",
            f"{ours.seconds / peer.seconds:.2f} times as long: {cost(ours.seconds, ours)}; "
            f"peer {cost(peer.seconds, peer)}",
        )


def huge(folder, _patience):
    job = saved(folder, structures.grid(112, (0.5, 0.5), sag=1 / 25))
    show("A whole analyze of 100,352 members", _whole("analyze", job, folder)[1])


def _script(what, name, *arguments):
    def measure(_folder, _patience):
        done = python(HERE / name, *arguments)
        show(what, "\n    ".join([*done.output.splitlines(), f"Peak {done.megabytes:,.0f} MB"]))

    return measure


USUAL = {
    "listed": listed,
    "tower": tower,
    "analysis": analysis,
    "grid": grid,
    "startup": startup,
    "populations": _script("Designs scored, with a target of 10 times", "searches.py", "speed"),
    "study": _script("Two workers, with a target of 1.7 times", "studies.py"),
}
ON_REQUEST = {
    "drawing": drawing,
    "huge": huge,
    "targets": _script("Population searches and their targets", "searches.py", "targets"),
    "compare": _script("Population searches compared", "searches.py", "compare"),
    "frames": _script("Tapered portals, auto against islands", "frames.py"),
    "report": _script("The report in Chromium", "report.py"),
}

if __name__ == "__main__":
    known = USUAL | ON_REQUEST
    parser = argparse.ArgumentParser(description=__doc__)
    names = f"by default {', '.join(USUAL)}; also {', '.join(ON_REQUEST)}"
    parser.add_argument("names", nargs="*", default=list(USUAL), help=names)
    parser.add_argument("--patience", type=float, default=1, help="a factor on the searches' caps")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no benchmark {min(unknown)!r}. Use {', '.join(known)}.")
    for chosen in options.names:
        with tempfile.TemporaryDirectory() as scratch:
            known[chosen](Path(scratch), options.patience)
