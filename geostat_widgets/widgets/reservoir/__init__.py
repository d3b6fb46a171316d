"""The widgets of the 3D reservoir model."""

from .app import ReservoirApp
from .curves import ProportionCurves
from .tracks.widget import WellTracks
from .uncertainty.widget import UncertaintyDashboard
from .viewer.widget import ModelViewer

__all__ = ["ModelViewer", "ProportionCurves", "ReservoirApp", "UncertaintyDashboard", "WellTracks"]
