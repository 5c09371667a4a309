"""The report's templates and scripts, and the plotting library that it embeds."""

import base64
import hashlib
from importlib import metadata
from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"
_SCRIPTS = Path(__file__).parent / "scripts"


def assets_hash() -> str:
    """A hash of the templates and scripts, so that editing one rebuilds the report."""
    files = sorted([*TEMPLATES.iterdir(), *_SCRIPTS.iterdir()])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def import_map() -> dict[str, dict[str, str]]:
    """Each script as a data URL, so that the scripts can import each other inside one file."""
    return {
        "imports": {
            file.stem: "data:text/javascript;base64," + base64.b64encode(file.read_bytes()).decode()
            for file in sorted(_SCRIPTS.glob("*.js"))
        }
    }


def plotly_script() -> str:
    bundle = metadata.distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(bundle)).read_text("utf-8").replace("</script", r"<\/script")
