import pytest

from coexscale.inputs.annotations.id_maps import read_gene_info
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

ENSEMBL = "ENSG99900000002"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("rival", "expected"),
    [
        ("LOC9\t-\t-\t{}\t1\t-\tunnamed\tprotein-coding\t-", "SIMB"),
        ("MIR9\t-\t-\t{}\t1\t-\tmicroRNA\tncRNA\tMIR9", "SIMB"),
        ("SIMA-SIMB\t-\t-\t{}\t1\t-\tSIMA-SIMB readthrough\tprotein-coding\tSIMA-SIMB", "SIMB"),
        ("SIMC\t-\t-\t{}\t1\t-\tanother\tprotein-coding\tSIMC", None),
    ],
)
def test_an_id_under_two_entrez_genes_goes_to_the_established_one(study, rival, expected, order):
    """NCBI's gene/DATA/README: a line per GeneID, with its dbXrefs, its type of gene, and `-`
    where no nomenclature authority has given a symbol."""
    genes = ["2\tSIMB\t-\t-\t{}\t1\t-\tsimulated\tprotein-coding\tSIMB", f"9\t{rival}"][::order]
    lines = [f"9606\t{gene.format(f'Ensembl:{ENSEMBL}')}" for gene in genes]
    header = "#tax_id\tGeneID\tSymbol\tLocusTag\tSynonyms\tdbXrefs"
    source = Source("", study.write("gene_info", "\n".join([header, *lines])))
    identities = {name: Identity(name) for name in (ENSEMBL, "9")}
    matches = match_records(read_gene_info(source, 9606, Notes()), identities).by_gene
    symbols = {name: records[0].symbol for name, records in matches.items()}
    assert symbols.get(ENSEMBL) == expected
    assert symbols["9"] == rival.partition("\t")[0]
