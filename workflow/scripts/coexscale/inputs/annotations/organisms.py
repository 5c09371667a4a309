"""The organisms that `organism` can name, and telling one from its genes' ids."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from coexscale.errors import InputError


@dataclass(frozen=True)
class Organism:
    """`ids` are patterns that only its genes' ids fit; `markers` are symbols in its own case."""

    name: str
    uniprot_code: str
    taxon: int
    ncbi_group: str
    other_names: tuple[str, ...]
    ids: str
    markers: str = ""


ORGANISMS = (
    Organism(
        "human",
        "HUMAN",
        9606,
        "Mammalia",
        ("Homo sapiens", "hsa"),
        r"ENS[GT]\d{11}|HGNC:\d+|\w+_HUMAN",
        # Genes that other mammals, whose symbols are also in capitals, lack or name otherwise.
        "HLA-A HLA-B HLA-C HLA-E HLA-DRA HLA-DRB1 C1orf43 C11orf58 C12orf57 C6orf62 C19orf53 "
        "C9orf78 NBPF1 NBPF10 NBPF15 ZNF91 ZNF43",
    ),
    Organism(
        "mouse",
        "MOUSE",
        10090,
        "Mammalia",
        ("Mus musculus", "mmu", "mice", "murine"),
        r"ENSMUS[GT]\d{11}|MGI:\d+|\w+_MOUSE",
        "Trp53 Trp53bp1 Trp53bp2 Trp53inp1 Trp53inp2 H2-K1 H2-D1 H2-T23 H2-Aa H2-Ab1 Car2 Car3",
    ),
    Organism(
        "rat",
        "RAT",
        10116,
        "Mammalia",
        ("Rattus norvegicus", "rno"),
        r"ENSRNO[GT]\d{11}|RGD:\d+|\w+_RAT",
        "RT1-A1 RT1-A2 RT1-Ba RT1-Bb RT1-Da RT1-Db1 RT1-CE5 RT1-CE10 RT1-S3 RT1-DMa RT1-DMb",
    ),
    Organism(
        "zebrafish",
        "DANRE",
        7955,
        "Non-mammalian_vertebrates",
        ("Danio rerio", "dre"),
        r"ENSDAR[GT]\d{11}|ZDB-GENE-\d+-\d+|\w+_DANRE",
        "actb1 actb2 eef1a1l1 eef1a1l2 gapdhs hsp70l mhc1uba tuba8l4 shha sox19a myl10 pax2a",
    ),
    Organism(
        "fly",
        "DROME",
        7227,
        "Invertebrates",
        ("Drosophila melanogaster", "Drosophila", "fruit fly", "dme"),
        r"FB(gn|tr)\d{7}|CG\d{4,5}|\w+_DROME",
        "Act5C Act42A RpL32 Gapdh1 Gapdh2 alphaTub84B betaTub56D Hsp83 Hsc70-4 Ubi-p63E 14-3-3zeta",
    ),
    Organism(
        "worm",
        "CAEEL",
        6239,
        "Invertebrates",
        ("Caenorhabditis elegans", "cel"),
        r"WBGene\d{8}|\w+_CAEEL",
        "act-1 ama-1 cdc-42 daf-2 daf-16 unc-54 tba-1 pmp-3 gpd-2 eef-2 hsp-1 skn-1 lin-14 myo-3",
    ),
    Organism(
        "arabidopsis",
        "ARATH",
        3702,
        "Plants",
        ("Arabidopsis thaliana", "thale cress", "ath"),
        r"(?i:AT[1-5CM]G\d{5})|\w+_ARATH",
    ),
    Organism(
        "yeast",
        "YEAST",
        559292,
        "Fungi",
        ("Saccharomyces cerevisiae", "budding yeast", "baker's yeast", "sce", "4932"),
        r"Y[A-P][LR]\d{3}[WC](-[A-Z])?|(SGD:)?S0\d{8}|\w+_YEAST",
        "RPL1A RPL2B RPL4B RPS0B RPS1B RPS6B RPP2B HHF2 HTB2 HXT7 TDH2 SSA4 PDC5 CCW12",
    ),
    Organism(
        "pombe",
        "SCHPO",
        284812,
        "",
        ("Schizosaccharomyces pombe", "fission yeast", "spo", "4896"),
        r"SP[ABC][CP][0-9A-Z]+\.\d+c?|\w+_SCHPO",
        "cdc13 sty1 atf1 pap1 wis1 ste11 rum1 cut2 nda3 ura4 ade6 leu1 swi6 clr4",
    ),
)
_MOST_IDS_TRIED = 5000
_MARKERS_NEEDED = 5


def find_organism(typed: str) -> Organism:
    """Look up an organism by its common name, its full or short Latin name, or its taxon id."""

    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name.casefold())

    for organism in ORGANISMS:
        genus, species = organism.other_names[0].split()
        names = (organism.name, *organism.other_names, genus[0] + species, species)
        names += (str(organism.taxon),)
        if plain(typed) in map(plain, names):
            return organism
    raise InputError(
        f"`organism` in the config is `{typed}`. Write one of "
        f"{', '.join(organism.name for organism in ORGANISMS)}. For another organism, remove it "
        "and give its GO files as `ontology` and `annotations`, or GMT files as `gene_sets`."
    )


def guess_organism(genes: Sequence[str]) -> tuple[str, str] | None:
    """Return the organism and the evidence for it, or None unless the ids make it clear."""
    names = sorted(set(genes))
    fitting, sample = {}, names[:: 1 + len(names) // _MOST_IDS_TRIED]
    for organism in ORGANISMS:
        # An id may have a version, or be one part of a name such as `ENSG00000141510|TP53`.
        pattern = re.compile(rf"(?<![A-Za-z\d])(?:{organism.ids})(?![A-Za-z\d])")
        fitting[organism.name] = list(filter(pattern.search, sample))
    best, second = sorted(fitting, key=lambda name: -len(fitting[name]))[:2]
    if len(fitting[second]) > len(sample) / 10:
        return None
    if len(fitting[best]) > len(sample) / 2:
        return best, f"ids such as {fitting[best][0]}"
    present = set(names)
    marked = {
        organism.name: seen
        for organism in ORGANISMS
        if len(seen := [m for m in organism.markers.split() if m in present]) >= _MARKERS_NEEDED
    }
    if len(marked) != 1:
        return None
    ((name, markers),) = marked.items()
    return name, f"symbols such as {', '.join(markers[:3])}"
