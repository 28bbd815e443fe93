"""Runs the fuzzer's targets, two at a time. Use it through scripts/fuzz."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import seeds
from harness import DATA, ROOT

BUILD = ROOT / "build-fuzz"
KEPT = ROOT / "tests/fuzz/kept"  # inputs that once failed, in a folder for each target
BRIEF_RUNS = 400


def fuzzer(site, target, *words):
    return subprocess.run(
        [BUILD / "tests/fuzz/fuzz", *map(str, words)],
        capture_output=True,
        text=True,
        errors="replace",
        env=os.environ | {"CAIRN_FUZZ_SITE": str(site), "CAIRN_FUZZ_TARGET": target},
    )


def sort_seeds(site, paths):
    """For each target, the files that it makes something of."""
    listing = fuzzer(site, "?", *paths)
    assert listing.returncode == 0 and listing.stdout, listing.stderr[-4000:]
    taken = {}
    for name, *path in re.findall(r"^target (\S+)(?: (.+))?$", listing.stdout, re.MULTILINE):
        taken.setdefault(name, []).extend(filter(None, path))
    return taken


def fuzz(site, target, first_inputs, seconds):
    if not first_inputs:
        print(f"{target}: FAILED: no seed reaches it; add one to tests/fuzz/samples.py", flush=True)
        return False
    corpus = (BUILD / "corpus" if seconds else site.parent / "corpus") / target
    corpus.mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(first_inputs):
        shutil.copy(seed, corpus / f"seed-{i}")
    length = [f"-max_total_time={seconds}"] if seconds else [f"-runs={BRIEF_RUNS}", "-seed=1"]
    kept = [KEPT / target] if (KEPT / target).is_dir() else []
    done = fuzzer(
        site,
        target,
        *length,
        "-timeout=60",
        "-close_fd_mask=3",
        "-print_final_stats=1",
        f"-artifact_prefix={BUILD}/{target}-",
        corpus,
        *kept,
    )
    if done.returncode:
        report = [line for line in done.stderr.splitlines() if not line.startswith("#")]
        print(f"{target}: FAILED", *report[:70], sep="\n", flush=True)
    else:
        runs = done.stderr.split("number_of_executed_units:")[1].split()[0]
        print(f"{target}: {len(first_inputs)} seeds, {runs} runs", flush=True)
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(prog="scripts/fuzz")
    parser.add_argument(
        "--seconds", type=int, help="for each target; real recordings then add seeds"
    )
    parser.add_argument("targets", nargs="*")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = Path(scratch)
        seeds.simulate(folder)
        site = seeds.write_fuzz_sites(folder)
        made = sort_seeds(site, seeds.make(folder, real=bool(options.seconds) and DATA.is_dir()))
        if unknown := set(options.targets) - set(made):
            parser.error(f"no target {unknown.pop()}; there are: {' '.join(made)}")
        targets = options.targets or list(made)
        passed = list(pool.map(lambda name: fuzz(site, name, made[name], options.seconds), targets))
    print(f"fuzz: {sum(passed)} passed, {len(passed) - sum(passed)} failed")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
