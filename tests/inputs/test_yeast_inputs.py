import numpy as np
import pandas as pd
import pytest

from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.interactions import read_interactions
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

ARCHIVE = "gasch2000/Gasch_2000_PMID_11102521.zip"


def test_the_study_gives_the_papers_matrix(study, real_data, repository):
    sheet = str(repository / "config/gasch2000_samples.tsv")
    prepared = study.read(samples=sheet, archive=str(real_data / ARCHIVE))
    assert prepared.expression["gene"].nunique() == 5900
    assert "warning" not in set(prepared.notes["level"])
    paper = pd.read_csv(real_data / "reference/diamide_z2000.tsv", sep="\t", index_col=0)
    diamide = prepared.expression.query("condition == 'Diam'")
    profiles = diamide.pivot(index="time", columns="gene", values="value")[paper.index]
    np.testing.assert_allclose(((profiles - profiles.mean()) / profiles.std()).T, paper, atol=1e-12)


def test_the_peroxide_sample_at_60_minutes_is_odd(study, real_data):
    times = enumerate([10, 20, 30, 50, 60, 80, 100, 120, 160], 1)
    rows = "".join(f"HP,2010.Gasch00_HOtimeCourse.flt.knn.avg.pcl,{n},{t}\n" for n, t in times)
    study.write("samples.tsv", "condition,file,position,time\n" + rows)
    notes = study.read(archive=str(real_data / ARCHIVE)).notes
    (warning,) = notes.query("level == 'warning'")["message"]
    assert "time 60" in warning


def test_random_pairs_of_the_papers_genes_share_the_expected_number_of_terms(study, real_data):
    genes = (real_data / "gasch2000/paper_genes.txt").read_text().split()
    settings = study.settings(
        ontology=str(real_data / "go/gene_ontology_2012-01-04.obo.gz"),
        annotations=str(real_data / "go/sgd_2011-12-24.gaf.gz"),
    )
    annotations = read_annotations(settings, GeneIndex(genes, {}), Notes())
    members = annotations.members
    sizes = np.array(
        [len(members[t]) for t, (_, kind) in annotations.terms.items() if kind == "bp"]
    )
    assert (sizes * (sizes - 1)).sum() / (2000 * 1999) == pytest.approx(3.65, abs=0.05)


@pytest.mark.parametrize("kind", ["physical", "genetic"])
@pytest.mark.parametrize(
    ("file", "organism"),
    [
        ("BIOGRID-GENE-111808-4.4.214.tab3.txt", 9606),
        ("BIOGRID-GENE-34410-3.4.161.tab2.txt", 559292),
        ("BIOGRID-GENE-34444-3.1.84.tab2.txt.zip", 559292),
    ],
)
def test_real_biogrid_files_agree_with_a_reading_by_position(real_data, file, organism, kind):
    path = real_data / "biogrid" / file
    rows = pd.read_csv(path, sep="\t", quoting=3).to_numpy()
    pairs = {
        tuple(sorted(row[i + 2] if row[i] == "-" else row[i] for i in (5, 6)))
        for row in rows
        if row[15] == row[16] == organism and row[12] == kind
    }
    source = Source("test", str(path), organism=organism, interaction_type=kind)
    edges = read_interactions(source, GeneIndex([], {}), Notes())
    assert edges == sorted(pair for pair in pairs if pair[0] != pair[1])
