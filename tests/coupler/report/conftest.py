from kits.commands import mallotus, refused, scratch

__all__ = ["mallotus", "refused", "scratch"]
