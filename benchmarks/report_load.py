"""Measure a report's size, how soon it is usable, and how long a change of clustering takes.

python benchmarks/report_load.py results/gasch2000/report.html
"""

import argparse
import shutil
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

_OPENINGS = 5

# Goes to an address, and gives the milliseconds since the call, or since the page began to load,
# until that view has been painted.
_PAINTED = """async (address) => {
  const start = address ? performance.now() : 0;
  if (address) location.hash = address;
  do await new Promise(requestAnimationFrame);
  while (document.body.dataset.shown !== location.hash);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - start;
}"""


def scale_changes(page: Page) -> list[float]:
    """The wait for every clustering of each condition's recommended sweep."""
    waits = []
    for condition in range(page.locator("#condition option").count()):
        address = f"#clusters?condition={condition}"
        page.evaluate(_PAINTED, address)
        buttons = page.locator("#scales [aria-pressed=false]").all()
        names = [str(button.get_attribute("id")).removeprefix("scale-") for button in buttons]
        waits += [page.evaluate(_PAINTED, f"{address}&scale={name}") for name in names]
    return waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("--chromium", default=shutil.which("chromium"))
    arguments = parser.parse_args()
    report = arguments.report.resolve()
    waits: dict[str, list[float]] = {"open the overview": [], "open the clusters": []}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=arguments.chromium)
        for name in [*waits] * _OPENINGS:
            for context in browser.contexts:  # a new context starts with nothing cached
                context.close()
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(f"{report.as_uri()}#{name.split()[-1]}")
            waits[name].append(page.evaluate(_PAINTED))
        page.evaluate(_PAINTED, "#genes")
        waits["first gene search"] = [
            page.evaluate(_PAINTED, page.locator("#gene-result a").first.get_attribute("href"))
        ]
        waits["change clustering"] = scale_changes(page)
    print(f"size: {report.stat().st_size / 1e6:.1f} MB")
    for name, times in waits.items():
        print(f"{name}: median {median(times):.0f} ms, longest {max(times):.0f} ms of {len(times)}")


if __name__ == "__main__":
    main()
