"""Multivariate methods: the functions of `g03.mv`."""

from g03.mv import (
    factor,
    factor_score,
    prin_comp,
    rot_orthomax,
    rot_procrustes,
    rot_promax,
    z_scores,
)

__all__ = [
    "factor",
    "factor_score",
    "prin_comp",
    "rot_orthomax",
    "rot_procrustes",
    "rot_promax",
    "z_scores",
]
