"""The tree keeps to the table of folders in docs/developing.md."""

import re

from harness import ROOT


def depths():
    """Each folder's row in the table; every daemon has that of `daemons/`."""
    layout = (ROOT / "docs/developing.md").read_text().split("## Layout")[1].split("\n## ")[0]
    rows = [re.findall(r"`(.*?)/`", line.split("|")[1]) for line in layout.splitlines()
            if line.startswith("| `")]
    return {folder: depth for depth, row in enumerate(rows) for name in row
            for folder in ((ROOT / name).glob("*/") if name == "daemons" else [ROOT / name])}


def test_every_include_points_down_and_private_headers_stay_at_home():
    depth = depths()
    by_name = {folder.name: folder for folder in depth}
    sources = [path for top in ("lib", "daemons", "tools") for path in ROOT.glob(f"{top}/*/*.[ch]")]
    includes = [
        (path, by_name[folder], header) for path in sources
        for folder, header in re.findall(r'#include "([\w-]+)/(\w+\.h)"', path.read_text())
    ]
    assert len(includes) > len(sources) > 100
    assert [
        f"{path.relative_to(ROOT)} includes {folder.name}/{header}"
        for path, folder, header in includes
        if folder != path.parent and (depth[folder] <= depth[path.parent] or "_private" in header)
    ] == []


def test_the_build_leaves_out_no_source():
    """A test, a message or a view that was not listed would be missed without an error."""
    patterns = ("lib/*/*.c", "daemons/*/*.c", "tools/*/*.c", "tests/*/*.c", "bench/*.c",
                "proto/cairn/v1/*.proto")
    places = [(path, path.parent) for pattern in patterns for path in ROOT.glob(pattern)]
    places += [(path, ROOT / "web") for path in ROOT.glob("web/**/*.js")]
    assert [
        path for path, folder in places
        if f"'{path.relative_to(folder)}'" not in (folder / "meson.build").read_text()
    ] == []
