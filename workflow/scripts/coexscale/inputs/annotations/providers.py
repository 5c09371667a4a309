"""The public files behind `organism`, and where they lie once fetched. Quick to import."""

import os
from collections.abc import Sequence
from pathlib import Path

from coexscale.errors import InputError
from coexscale.inputs.annotations.organisms import find_organism
from coexscale.inputs.annotations.records import is_product_id
from coexscale.inputs.sources import Source
from coexscale.settings import Settings

MIRROR = "COEXSCALE_MIRROR"

_GO = "https://current.geneontology.org"
_NCBI = "https://ftp.ncbi.nlm.nih.gov/gene/DATA/GENE_INFO"
_UNIPROT = "https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/idmapping"


def is_offline() -> bool:
    return _mirror().lower() == "off"


def provided_files(settings: Settings, genes: Sequence[str] | None = None) -> dict[str, Source]:
    """Return the organism's files by role. UniProt's large file is left out if `genes` allow."""
    if not settings.get("organism"):
        return {}
    organism = find_organism(settings["organism"])
    code = organism.uniprot_code
    ids = "uniprot" if organism.name == "human" else "mod"
    latin = organism.other_names[0].replace(" ", "_")
    addresses = {
        "ontology": f"{_GO}/ontology/go-basic.obo",
        "annotations": f"{_GO}/annotations/gaf/{code}-{ids}.gaf.gz",
        "genes": f"{_NCBI}/{organism.ncbi_group}/{latin}.gene_info.gz",
        "proteins": f"{_UNIPROT}/by_organism/{code}_{organism.taxon}_idmapping.dat.gz",
    }
    if settings["ontology"]:
        del addresses["ontology"], addresses["annotations"]
    if not organism.ncbi_group:
        del addresses["genes"]
    elif genes is not None and sum(map(is_product_id, genes)) <= len(genes) / 10:
        del addresses["proteins"]
    return {role: _source(address, settings) for role, address in addresses.items()}


def _source(address: str, settings: Settings) -> Source:
    name = address.rpartition("/")[2]
    if (mirror := _mirror()) and not is_offline():
        if not mirror.lower().startswith(("http://", "https://")):
            raise InputError(
                f"The environment variable {MIRROR} is `{mirror}`. Set it to an address that "
                "starts with https:// or http://, or to `off`, or unset it."
            )
        address = f"{mirror.rstrip('/')}/{name}"
    path = Path(settings["downloads"], name).as_posix()
    limit_mb = settings["limits"]["unpacked_mb"]
    return Source("`organism` in the config", path, (address,), limit_mb=limit_mb)


def _mirror() -> str:
    return os.environ.get(MIRROR, "").strip()
