"""Compares fusiond's tracks with a simulator's truth."""

import numpy as np
from harness import process, run

# Times from a recording's start count from 2000-01-01.
START_GPS_S = 630720013


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def column(track, field):
    return np.array([point[field] for point in track])


def at(times, truth, columns):
    return np.column_stack([np.interp(times, truth[:, 0], truth[:, i]) for i in columns])


def normalised_squares(errors, covariances):
    """eᵀ P⁻¹ e for each axis: 1 on average if the covariance is right."""
    return np.einsum("ni,nij,nj->n", errors, np.linalg.inv(covariances), errors) / errors.shape[1]


class Walk:
    """One walker's track in a simulated hall."""

    def __init__(self, folder, track):
        self.track, self.times = track, column(track, "gps_s") - START_GPS_S
        truth = table(folder / "truth.csv")
        alone = track[-1]["frame"] == "START"
        truth = at(self.times, truth, (4, 5, 6) if alone else (1, 2, 3)) - alone * truth[0, 4:]
        self.errors = column(track, "local_m") - truth
        self.misses = np.hypot(*self.errors[:, :2].T)
        covariances = column(track, "covariance_m2").reshape(-1, 3, 3)[:, :2, :2]
        self.squares = normalised_squares(self.errors[5:, :2], covariances[5:])


def hall(folder, *options, names=("pdr", "uwb", "loose", "ranges", "fused")):
    run("sim", "walker", folder, *options)
    *tracks, _ = process(folder / "site.ini", *(f"track/{name}" for name in names), "alarm")
    return {name: Walk(folder, track) for name, track in zip(names, tracks)}


class Journey:
    """A simulated vehicle's track. Heading errors are taken without north, to hold at a pole."""

    def __init__(self, folder, site="site.ini"):
        track, self.alarms, self.integrity = process(
            folder / site, "track/craft", "alarm/craft", "heading-integrity/craft"
        )
        truth = np.loadtxt(folder / "truth.csv", delimiter=",", skiprows=1, usecols=range(1, 8))
        self.start = truth[0, 0]
        self.track = [point for point in track if point["ecef_m"]]
        times = column(self.track, "gps_s")
        self.times, places = times - self.start, at(times, truth, (1, 2, 3))
        self.errors = column(self.track, "ecef_m") - places
        up = places / np.linalg.norm(places, axis=1, keepdims=True)
        self.height_errors = np.sum(self.errors * up, axis=1)
        self.misses = np.linalg.norm(self.errors - self.height_errors[:, None] * up, axis=1)
        covariances = column(self.track, "covariance_m2").reshape(-1, 3, 3)
        self.squares = normalised_squares(self.errors, covariances)
        forward = np.array([point["forward_ecef"] or [np.nan] * 3 for point in self.track])
        true = at(times, truth, (4, 5, 6))
        self.heading_errors = np.degrees(
            np.arctan2(np.sum(np.cross(forward, true) * up, axis=1), np.sum(forward * true, axis=1))
        )
        self.heading_sigmas = np.array([p.get("heading_sigma_deg", np.nan) for p in self.track])

    def during(self, start, end=np.inf):
        return (self.times >= start) & (self.times < end)


def journey(folder, *options):
    run("sim", "vehicle", folder, *options)
    return Journey(folder)
