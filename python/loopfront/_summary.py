"""What a command would print."""

from __future__ import annotations

import base64
import html
import json
from collections.abc import Iterator, Mapping
from typing import Any

from . import _native


class Summary(Mapping[str, Any]):
    """It prints as the command's text, and has the keys of the command's `--json`."""

    def __init__(self, native: _native.Summary) -> None:
        self._text = native.text.strip("\n")
        self._fields: dict[str, Any] = json.loads(native.json)
        self._notes = native.notes

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return self._text


def picture(svg: bytes, description: str) -> str:
    """As an image in HTML, which a notebook shows even if it is not trusted."""
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img src="{source}" alt="{html.escape(description)}" style="max-width: 100%">'
