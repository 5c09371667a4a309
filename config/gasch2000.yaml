# The study of Nené (2017, arXiv:1703.02872): yeast under 11 stresses, from Gasch et al. (2000).
# The download addresses are untested, and you can replace any of them with a local path.
# docs/protocol.md describes the study.
samples: config/gasch2000_samples.tsv
outdir: results/gasch2000
values: log_ratio
distances: [gp, cosine, response]
filter:
  method: rank

archive:
  url:
    - https://s3-us-west-2.amazonaws.com/sgd-archive.yeastgenome.org/expression/microarray/Gasch_2000_PMID_11102521/Gasch_2000_PMID_11102521.zip
    - http://sgd-archive.yeastgenome.org/expression/microarray/Gasch_2000_PMID_11102521/Gasch_2000_PMID_11102521.zip
    - https://downloads.yeastgenome.org/expression/microarray/Gasch_2000_PMID_11102521/Gasch_2000_PMID_11102521.zip
  sha256: 31f41d08b1f7e2bcded2933518eb99809b39c2a1a34f8c9e9b56f6b61ee8d5ab

# The GO files change with every release, so they have no checksum.
ontology: https://purl.obolibrary.org/obo/go/go-basic.obo
annotations: https://current.geneontology.org/annotations/gaf/YEAST-mod.gaf.gz

# Both networks come from one download. If release 3.4.159 cannot be fetched, the run warns
# you and uses the latest release.
networks:
  physical:
    url: &biogrid
      - https://downloads.thebiogrid.org/Download/BioGRID/Release-Archive/BIOGRID-3.4.159/BIOGRID-ORGANISM-3.4.159.tab2.zip
      - https://downloads.thebiogrid.org/Download/BioGRID/Latest-Release/BIOGRID-ORGANISM-LATEST.tab3.zip
    member: &yeast BIOGRID-ORGANISM-Saccharomyces_cerevisiae_S288c-*.txt
    organism: 559292
    interaction_type: physical
  genetic:
    url: *biogrid
    member: *yeast
    organism: 559292
    interaction_type: genetic
