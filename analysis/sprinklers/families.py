"""Families of dimensionless profiles, by K-means (Teixeira 2018)."""

import math
from contextlib import suppress
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.uniformity import Floats

STARTS = 1000


@dataclass(frozen=True)
class Families:
    """`members[i]` is the family of profile i, numbered from 0 in order of first appearance."""

    members: list[int]
    centroids: Floats
    error: float


def families_of(profiles: ArrayLike, members: ArrayLike) -> Families:
    """The centroids of given families, which are plain means, and E_k = √(Σd²/(values × profiles)), where d is a
    profile's unweighted distance to the nearest centroid."""
    shapes, labels = np.asarray(profiles, dtype=float), np.asarray(members).tolist()
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    numbered = np.array([numbers[label] for label in labels])
    centroids = np.array([shapes[numbered == number].mean(axis=0) for number in numbers.values()])
    squares = ((shapes[:, None] - centroids) ** 2).sum(axis=2).min(axis=1)
    return Families(numbered.tolist(), centroids, math.sqrt(squares.sum() / shapes.size))


def find_families(profiles: ArrayLike, count: int) -> Families:
    """The families with the least E_k. K-means stops at local optima, so it gets many seeded starts."""
    from scipy.cluster.vq import ClusterError, kmeans2

    shapes = np.asarray(profiles, dtype=float)
    distinct, kinds = np.unique(shapes, axis=0, return_inverse=True)
    if not 1 <= count <= len(distinct):
        raise InputError(f"{len(distinct)} different profile(s) cannot make {count} families. Ask for fewer.")
    if count == len(distinct):
        return families_of(shapes, kinds.ravel())
    random, found = Random(0), []
    for start in sorted({tuple(sorted(random.sample(range(len(distinct)), count))) for _ in range(STARTS)}):
        # A start that empties one of its families is simply dropped.
        with suppress(ClusterError):
            _, members = kmeans2(shapes, distinct[list(start)], iter=10, minit="matrix", missing="raise")
            found.append(families_of(shapes, members))
    return min(found, key=lambda families: families.error)
