"""tximport's vignette: `lengthScaledTPM` is abundance times the gene's mean length, scaled to the
library size. Counts that were made so must not be corrected again."""

import numpy as np
import pandas as pd
import pytest
import rdata

from coexscale import load
from coexscale.errors import InputError
from coexscale.genes.lengths import length_scaled
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.inputs.samples.study import gather_study
from coexscale.notes import Notes
from coexscale.pipeline.study.preparation import prepare
from coexscale.text.notes import sentence
from studies import Study

TIMES = {f"s{n:02}": time for n, time in enumerate(np.repeat([0, 2, 6, 24], 3))}
GENES = [f"g{n:03}" for n in range(200)]
SWITCHING, RISING = GENES[:20], GENES[20:40]
GENE_OF = pd.Series({f"{gene}.{kind}": gene for gene in GENES for kind in ("short", "long")})
HEADINGS = {
    "salmon": ("Name", "EffectiveLength", "NumReads"),
    "kallisto": ("target_id", "eff_length", "est_counts"),
    "rsem": ("transcript_id", "effective_length", "expected_count"),
}


def simulated():
    """From 6 h on, some genes make their long isoform in place of the short, and others rise."""
    random = np.random.default_rng(0)
    is_late = np.array([*TIMES.values()]) >= 6
    molecules = random.lognormal(0, 0.5, (200, 1)) * random.lognormal(0, 0.05, (200, 12))
    molecules[20:40, is_late] *= 3
    long_share = np.full((200, 12), 0.1)
    long_share[:20, is_late] = 0.9
    isoforms = np.stack([molecules * (1 - long_share), molecules * long_share], 1).reshape(400, 12)
    lengths = np.tile([[500.0], [3000.0]], (200, 1)) + random.uniform(-30, 30, (400, 12))
    counts = random.poisson(isoforms * lengths).astype(float)
    counts[-2:], counts[-4:-2, :5] = 0, 0
    counts[-5], lengths[-5] = 0, 0  # as RSEM has a transcript that is shorter than the fragments
    return (pd.DataFrame(values, GENE_OF.index, [*TIMES]) for values in (counts, lengths))


COUNTS, LENGTHS = simulated()


def by_gene():
    """tximport's three matrices, from TPM and one gene at a time."""
    tpm = (COUNTS / LENGTHS).fillna(0)
    tpm = tpm / tpm.sum() * 1e6
    abundance = tpm.groupby(GENE_OF).sum()
    length = (tpm * LENGTHS).groupby(GENE_OF).sum() / abundance
    for gene, row in length.iterrows():
        known = row.dropna()
        length.loc[gene] = row.fillna(known.prod() ** (1 / len(known)) if len(known) else 1750)
    return {"abundance": abundance, "counts": COUNTS.groupby(GENE_OF).sum(), "length": length}


def length_scaled_tpm():
    abundance, counts, length = by_gene().values()
    scaled = abundance.mul(length.mean(axis=1), axis=0)
    return scaled / scaled.sum() * counts.sum()


def write_files(study, tool, counts=COUNTS, lengths=LENGTHS):
    ids, length, reads = HEADINGS[tool]
    for name in TIMES:
        table = pd.DataFrame({"length": 3200, length: lengths[name], reads: counts[name]})
        study.write(name, table.rename_axis(ids).to_csv(sep="\t"))
    rows = "".join(f"wt,{name},{reads},{time}\n" for name, time in TIMES.items())
    study.write("samples.tsv", f"condition,file,column,time\n{rows}")
    return {"transcripts": study.write("map", GENE_OF.to_csv(header=False))}


def write_list(study, scaling="no", **changed):
    frames = {
        key: table.set_axis(table.index.astype(object)).set_axis(pd.Index(TIMES, object), axis=1)
        for key, table in (by_gene() | changed).items()
    }
    rdata.write_rds(study.folder / "txi.rds", frames | {"countsFromAbundance": scaling})
    rows = "".join(f"wt,txi.rds,counts,{name},{time}\n" for name, time in TIMES.items())
    study.write("samples.tsv", f"condition,file,sheet,column,time\n{rows}")


def read(study, **config):
    settings = study.settings(**{"values": "counts", "preset": "answer"} | config)
    settings = settled(settings, read_sheet(settings))
    return gather_study(read_sheet(settings), settings, Notes()), settings


def corrected(study, **config):
    samples, _ = read(study, **config)
    return length_scaled(samples.values, samples.lengths)


@pytest.mark.parametrize("tool", HEADINGS)
def test_files_of_transcripts_give_length_scaled_tpm_in_any_order(study, tool):
    values = corrected(study, **write_files(study, tool))
    np.testing.assert_allclose(values, length_scaled_tpm(), rtol=1e-12)
    assert (
        corrected(study, **write_files(study, tool, COUNTS[::-1], LENGTHS[::-1])) == values
    ).all()


def test_rsems_genes_and_tximports_list_give_the_same(study):
    _, counts, length = by_gene().values()
    write_files(study, "rsem", counts, length.where(counts > 0, 0))
    np.testing.assert_allclose(corrected(study), length_scaled_tpm(), rtol=1e-12)
    write_list(study)
    np.testing.assert_allclose(corrected(study), length_scaled_tpm(), rtol=1e-12)


@pytest.mark.parametrize("scaling", ["scaledTPM", "lengthScaledTPM", "dtuScaledTPM"])
def test_counts_from_abundance_are_not_corrected_again(study, scaling):
    write_list(study, scaling, counts=length_scaled_tpm())
    samples, _ = read(study)
    assert samples.lengths is None
    assert any(scaling in sentence(note) for note in samples.notes)


def test_a_list_whose_matrices_disagree_is_refused(study):
    write_list(study, counts=by_gene()["counts"][1:])
    with pytest.raises(InputError, match=r"txi.rds\[length\] differ in their genes"):
        read(study)


def test_no_sample_is_corrected_unless_all_can_be(study):
    config = write_files(study, "salmon")
    study.write("s03", COUNTS["s03"].rename("NumReads").rename_axis("Name").to_csv())
    samples, _ = read(study, **config)
    assert samples.lengths is None
    assert any(note.level == "warning" and "s03" in sentence(note) for note in samples.notes)


@pytest.mark.parametrize(
    ("config", "is_corrected"),
    [
        ({"preset": "answer"}, True),
        ({"preset": "full"}, False),
        ({"preset": "answer", "length_correction": False}, False),
        ({"preset": "full", "length_correction": True}, True),
    ],
)
def test_a_switch_of_isoforms_is_no_change_of_the_gene(study, config, is_corrected):
    samples, settings = read(study, **config, **write_files(study, "salmon"))
    prepared = prepare(samples, settings)
    changes = prepared.values[:, 6:].mean(axis=1) - prepared.values[:, :6].mean(axis=1)
    risen = set(prepared.genes[changes > 1]) - {GENES[-2]}
    assert risen == {*RISING, *([] if is_corrected else SWITCHING)}
    assert any(note.code == "length_scaled" for note in prepared.notes) == is_corrected


def test_the_methods_cite_the_correction(study):
    written = Study(study.folder)
    written.configure(values="counts", preset="analysis", **write_files(study, "salmon"))
    run = load(written.make("methods.txt").outdir)
    assert set(run.selection.genes) - {GENES[-2]} == set(RISING)
    methods = run.text("methods.txt")
    assert "lengthScaledTPM" in methods and "F1000Research" in methods
