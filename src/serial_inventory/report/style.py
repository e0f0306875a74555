"""How figures look. Kept apart from the canvas, so that reading a config need not load matplotlib."""

from dataclasses import dataclass

from ..model.errors import InputError, unknown

_SHIPPED_FONT = "STIXGeneral"  # comes with matplotlib


@dataclass(frozen=True)
class Style:
    """The config's `plot` key."""

    width: float  # inches
    font: str
    font_size: float
    formats: list[str]
    dpi: int

    @classmethod
    def checked(cls, width: float, font: str, font_size: float, formats: list[str], dpi: int) -> "Style":
        """Add PNG, which pages show, and refuse a missing font, for which matplotlib would quietly use another."""
        if font != _SHIPPED_FONT:
            from matplotlib import font_manager

            fonts = ["serif", "sans-serif", "monospace", *sorted(font_manager.get_font_names())]
            if font not in fonts:
                raise InputError(unknown("font", font, fonts))
        return cls(width, font, font_size, formats if "png" in formats else [*formats, "png"], dpi)

    @property
    def endings(self) -> list[str]:
        """The files' endings, with their dots."""
        return [f".{ending}" for ending in self.formats]
