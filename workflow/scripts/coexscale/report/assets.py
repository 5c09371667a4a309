"""The report's templates and scripts, and the plotting library that it embeds."""

import base64
from importlib import metadata
from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"
_SCRIPTS = Path(__file__).parent / "scripts"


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
