"""The `wmin` on the path, for the scripts that make the reports."""

import json
import subprocess
from typing import Any

Record = dict[str, Any]


def wmin(arguments: str) -> list[Record]:
    """The records that a command prints."""
    command = ["wmin", *arguments.split(), "--format", "json"]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    records: list[Record] = json.loads(output)
    return records
