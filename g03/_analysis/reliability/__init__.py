"""The reliability of a sum, and each item's part in it."""

from g03._analysis.reliability.bound import Bound as Bound, glb as glb  # where older pickles look
from g03._analysis.reliability.scale import reliability as reliability
