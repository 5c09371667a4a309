"""Whether a table that no sample sheet describes yet has its samples in rows."""

from collections.abc import Sequence

from coexscale.inputs.formats import headings
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.orientation import label_columns
from coexscale.inputs.samples.labels import read_labels, tell_times
from coexscale.inputs.samples.sample_tables import SampleTable
from coexscale.inputs.samples.sheet import FEWEST_TIMES

_MOST_SAMPLES = 5000


def has_samples_in_rows(layout: Layout, others: Sequence[SampleTable]) -> bool:
    titles = layout.header.cells
    if (
        layout.header.number < 0
        or len(titles) <= FEWEST_TIMES
        or layout.grid.length > _MOST_SAMPLES
    ):
        return False
    labels = label_columns(layout)
    named = [titles[column] for column in labels if titles[column].lower() not in ("id", "name")]
    measured = [title for column, title in enumerate(titles) if column not in labels]
    if not measured or any(map(headings.names_genes, named)) or tell_times(measured):
        return False
    if any(other.rows_for([[title] for title in measured]) for other in others):
        return False
    firsts = layout.cells(0)
    # A long list of genes may have a column `group` or `status` of its own.
    is_tall = layout.grid.length > max(200, 3 * len(titles))
    return (
        any(map(headings.describes_samples, titles[:1] if is_tall else named))
        or any(other.rows_for([[cell] for cell in firsts]) for other in others)
        or (len(set(firsts)) < len(firsts) / 4 and not named[1:])  # groups recur, and genes do not
        or all(reading.time and not reading.is_bare for reading in read_labels(firsts))
    )
