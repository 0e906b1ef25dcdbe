from core.edits import Edit
from core.scope import Viewer


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    pass
