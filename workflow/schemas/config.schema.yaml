$schema: https://json-schema.org/draft/2020-12/schema
description: Settings of a coexscale study. Paths are relative to the working directory.
type: object
additionalProperties: false
required: [samples, outdir]

$defs:
  source:
    description: A path, a URL, or a mapping with more detail.
    type: [string, object, "null"]
    minLength: 1
    additionalProperties: false
    properties:
      path: {type: string, description: A local file.}
      url:
        description: An address, or several to try in order. A local path works too.
        type: [string, array]
        items: {type: string}
        minItems: 1
      sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: Checksum of the file.}
      member: {type: string, description: "The file inside a zip archive; * matches any text."}
      organism: {type: integer, description: "BioGRID only: NCBI taxon id of both partners."}
      min_score: {type: number, minimum: 0, description: "STRING only: the least combined score of a link."}
      interaction_type: {enum: [physical, genetic], description: "BioGRID only: the kind to keep."}
  range:
    type: [array, "null"]
    items: {type: number, exclusiveMinimum: 0}
    minItems: 2
    maxItems: 2
  graph:
    enum: [rmst, knn, adaptive]

properties:
  samples: {type: string, minLength: 1, description: The sample sheet.}
  outdir: {type: string, minLength: 1, description: The folder for all results.}
  preset:
    enum: [full, answer]
    default: full
    description: "A set of defaults. `answer` has `time_model: auto`, `cluster_order: time`, `length_correction: true` and `diagnostics: false`. Any key of the config wins over it."
  values:
    enum: [log_ratio, log_intensity, intensity, counts, ct]
    default: log_ratio
    description: What the numbers in the tables are.
  reference_genes:
    type: array
    items: {type: [string, integer]}
    uniqueItems: true
    default: []
    description: Rows to normalise on, by id, symbol or a pattern such as `ERCC-*`.
  size_factors:
    type: [string, "null"]
    default: null
    description: A column of the sample sheet to divide each sample's counts or intensities by.
  technical_replicates:
    type: [string, "null"]
    default: null
    description: A column of the sample sheet. Replicates with the same value in it are one library.
  transcripts:
    $ref: "#/$defs/source"
    default: null
    description: A map from transcripts to genes, or a GTF file. The tables' rows are added up by gene.
  length_correction:
    type: boolean
    default: false
    description: Correct the counts of Salmon, kallisto, RSEM or tximport for each gene's mean transcript length in each sample.
  covariates:
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
    description: Columns of the sample sheet to adjust for, such as a donor or a batch.
  numeric_covariates:
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
    description: Columns of the sample sheet to adjust for as a straight line, such as an age.
  nested_covariates:
    type: [array, "null"]
    items: {type: string}
    uniqueItems: true
    default: null
    description: The covariates whose labels start anew in each condition. If this is left out, the data decide.
  time_model:
    enum: [points, curve, auto]
    default: points
    description: "A mean for each time, or a curve for conditions of 10 times or more. `auto` takes curves if most of those times have one sample."
  sample_weights:
    type: boolean
    default: true
    description: Weight down a sample that is much noisier than the others.
  detection_limit:
    type: boolean
    default: true
    description: Take intensities that are missing in all replicates, beyond chance, as below the limit of detection.
  control:
    type: [string, number, object, "null"]
    additionalProperties: {type: [string, number]}
    default: null
    description: A condition that is a mock, or a mapping from each treated condition to its mock. The others are measured against it, time for time, and it is not clustered.
  reference:
    type: [string, number, "null"]
    default: null
    description: The condition that the others are compared with; by default the first in the sheet.
  archive:
    $ref: "#/$defs/source"
    default: null
    description: A zip or tar archive that holds the files named in the sample sheet.
  gene_list:
    $ref: "#/$defs/source"
    default: null
    description: Gene ids to cluster, in place of the filter.
  organism:
    type: [string, "null"]
    default: null
    description: Fetches this organism's GO files and gene names.
  ontology:
    $ref: "#/$defs/source"
    default: null
    description: The Gene Ontology as an OBO file. Needs `annotations`.
  annotations:
    $ref: "#/$defs/source"
    default: null
    description: GO annotations as a GAF file. Needs `ontology`.
  gene_sets:
    type: object
    default: {}
    propertyNames: {pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]*$"}
    additionalProperties: {$ref: "#/$defs/source"}
    description: Name → a gene list or a GMT file, for enrichment and to split the diagnostics.
  networks:
    type: object
    default: {}
    propertyNames: {pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]*$"}
    additionalProperties: {$ref: "#/$defs/source"}
    description: Name → an interaction network, as a BioGRID file or an edge list.
  downloads:
    type: string
    default: resources/downloads
    description: The folder for downloaded files.
  limits:
    type: object
    default: {}
    additionalProperties: false
    properties:
      rows: {type: integer, minimum: 1, default: 500000, description: Most genes in one table.}
      samples: {type: integer, minimum: 1, default: 5000, description: Most samples in the sheet.}
      times: {type: integer, minimum: 3, default: 200, description: Most time points in one condition.}
      genes: {type: integer, minimum: 1, default: 60000, description: Most genes to cluster.}
      unpacked_mb: {type: integer, minimum: 1, default: 4000, description: Largest unpacked size of one file.}
      exact_genes: {type: integer, minimum: 1, default: 6000, description: "Largest network for exact stability; larger ones use the linearised form."}
      bhc_genes: {type: integer, minimum: 1, default: 6000, description: "Most genes for BHC and the other baselines, which take the strongest 2,000 above it."}

  clusters: {type: [integer, "null"], minimum: 1, default: null, description: "Exactly this many clusters in the answer, in place of the recommended number."}
  diagnostics: {type: boolean, default: true, description: "Whether the default run also compares methods and networks, maps partition space and draws the detailed figures."}
  cluster_order: {enum: [size, time], default: size, description: Whether clusters are numbered from the largest or in the order of their responses.}
  seed: {type: integer, minimum: 0, default: 0, description: Seed of every random step.}
  threads: {type: integer, minimum: 1, default: 8, description: Most cores that one job may use.}
  distances:
    type: array
    items: {enum: [response, cosine, gp]}
    minItems: 1
    uniqueItems: true
    default: [response, cosine, gp]
    description: Distances between profiles. The recommended scale comes from the first.
  keep_distances:
    type: boolean
    default: true
    description: Write the table of all pairs for `response` too. Its network needs only neighbours.
  variants:
    type: array
    items: {enum: [undirected, directed, directed_csi]}
    contains: {const: undirected}
    uniqueItems: true
    default: [undirected, directed, directed_csi]
    description: Kinds of walk to sweep. Must include `undirected`.
  stability:
    enum: [linearised, exact]
    default: linearised
    description: The form of Markov stability.
  optimiser:
    enum: [louvain, leiden]
    default: louvain
    description: "`leiden` runs every restart of undirected linearised sweeps through leidenalg."
  filter:
    type: object
    default: {}
    additionalProperties: false
    properties:
      method: {enum: [auto, test, rank], default: auto, description: "`auto` is `test` where there are replicates and neither `genes` nor `top_per_condition` is set."}
      max_q: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.05, description: False discovery rate of the tests.}
      min_change: {type: number, minimum: 1, default: 1.5, description: Smallest fold change of a gene that changes.}
      min_count: {type: number, minimum: 0, default: 10, description: Normalised counts that a gene needs in as many samples as the smallest set of replicates has.}
      top_per_condition: {type: integer, minimum: 1, default: 1000, description: "Best-ranked genes taken from each condition; raised if their union is below `genes`."}
      genes: {type: [integer, "null"], minimum: 3, default: null, description: "Genes to cluster: 2,000 under `rank`, and all that change under `test`."}
      noise_ratio: {$ref: "#/$defs/range", type: array, default: [0.001, 100], description: Range of noise variance over signal variance.}
  gp:
    type: object
    default: {}
    additionalProperties: false
    properties:
      shortest_length: {type: number, exclusiveMinimum: 0, default: 0.125, description: "Shortest length scale, in smallest time gaps."}
      longest_length: {type: number, minimum: 1, default: 2, description: "Longest length scale, in time spans."}
      amplitude: {$ref: "#/$defs/range", type: array, default: [0.2, 10], description: Range of the signal variance of z-scores.}
      noise: {$ref: "#/$defs/range", type: array, default: [0.05, 1], description: Range of the noise standard deviation of z-scores.}
  response:
    type: object
    default: {}
    additionalProperties: false
    properties:
      amplitude: {type: number, minimum: 0, maximum: 1, default: 0.5, description: "How much the size of a response counts: 0 not at all, 1 in full."}
      size_weight: {type: [number, "null"], minimum: 0, default: null, description: "If set, `response` takes the points of the modules, with this weight for size."}
  network:
    type: object
    default: {}
    additionalProperties: false
    properties:
      gamma: {type: number, minimum: 0, default: 0.5, description: How far the RMST relaxes the spanning tree.}
      neighbours: {type: integer, minimum: 1, default: 25, description: "Neighbours of each gene in a `knn` graph, and of a typical one in an `adaptive` graph."}
      graph:
        type: object
        default: {}
        additionalProperties: false
        properties:
          cosine: {$ref: "#/$defs/graph", default: rmst, description: "`rmst`, `knn` or `adaptive`."}
          gp: {$ref: "#/$defs/graph", default: rmst, description: "`rmst`, `knn` or `adaptive`."}
          response: {$ref: "#/$defs/graph", default: adaptive, description: "`rmst`, `knn` or `adaptive`."}
  direction:
    type: object
    default: {}
    additionalProperties: false
    properties:
      prior_shape: {type: number, exclusiveMinimum: 1, default: 10, description: Shape of CSI's Gamma prior.}
      prior_scale: {type: number, exclusiveMinimum: 0, default: 0.1, description: Scale of CSI's Gamma prior.}
      max_candidates: {type: integer, minimum: 1, default: 200, description: Most neighbours tried as parents of one gene; the nearest are taken.}
  sweep:
    type: object
    default: {}
    additionalProperties: false
    properties:
      restarts: {type: integer, minimum: 2, default: 100, description: "Seeded restarts at each Markov time: exactly so many if it is set, and otherwise at most."}
      fewest_restarts: {type: integer, minimum: 2, default: 8, description: "From this many on, restarts are doubled only until they settle; `restarts`, if that is set."}
      times_per_decade: {type: integer, minimum: 1, default: 20, description: Markov times per factor of ten.}
      quick_restarts: {type: integer, minimum: 2, default: 4, description: "Restarts for `response` and the modules; `restarts`, if that is set."}
      quick_times_per_decade: {type: integer, minimum: 1, default: 12, description: "Markov times for `response` and the modules; `times_per_decade`, if that is set."}
      quick_max_clusters: {type: integer, minimum: 2, default: 200, description: "Sweeps of `response` and the modules start at about this many clusters."}
      time_range: {$ref: "#/$defs/range", default: null, description: First and last Markov time; found per network if left out.}
      teleportation: {type: number, minimum: 0.01, exclusiveMaximum: 1, default: 0.15, description: Chance that a directed walk jumps anywhere.}
  scales:
    type: object
    default: {}
    additionalProperties: false
    properties:
      min_plateau: {type: number, minimum: 0, default: 0.1, description: Decades of Markov time for which a cluster count must last. Those that last twice as long come first.}
      max_variation: {type: number, minimum: 0, default: 0.25, description: Largest `mean_vi` of a selected scale.}
      max_scales: {type: integer, minimum: 1, default: 8, description: Most scales selected from one sweep.}
      min_reproducibility: {type: number, minimum: 0, maximum: 1, default: 0.5, description: Least reproducibility of a recommended scale.}
  significance:
    type: object
    default: {}
    additionalProperties: false
    properties:
      rewirings: {type: integer, minimum: 0, default: 0, description: "Rewired graphs to test each selected scale against; 19 can reach p = 0.05, and 0 skips the test."}
      restarts: {type: integer, minimum: 1, default: 10, description: Restarts on each of those graphs and on the real one.}
  partition_space:
    type: object
    default: {}
    additionalProperties: false
    properties:
      measure: {enum: [ami, nvi], default: ami, description: How partitions are compared.}
      gamma: {type: number, minimum: 0, default: 0.0022, description: How far its RMST relaxes the spanning tree.}
      max_clusters: {type: integer, minimum: 2, default: 500, description: Most clusters of a partition that becomes a node.}
      coarse_clusters: {type: integer, minimum: 2, default: 50, description: Most clusters of a node in the groups and the joint partition.}
  modules:
    type: object
    default: {}
    additionalProperties: false
    properties:
      neighbours: {type: integer, minimum: 1, default: 30, description: Neighbours of a typical gene in the graph across conditions.}
      size_weight: {type: number, minimum: 0, default: 0.3, description: How much the size of a response counts beside its shape.}
      min_coherence: {type: number, maximum: 1, default: 0.5, description: Coherence from which a module holds together in a condition.}
  bhc:
    type: object
    default: {}
    additionalProperties: false
    properties:
      concentration: {type: number, exclusiveMinimum: 0, default: 0.001, description: "α of BHC's Dirichlet process."}
  enrichment:
    type: object
    default: {}
    additionalProperties: false
    properties:
      max_q: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.05, description: Largest Benjamini-Hochberg q-value that is listed.}
      background: {enum: [auto, tested, clustered], default: auto, description: "The genes that a cluster is set against. `auto` is `tested` under `filter.method: test`."}
      min_size: {type: integer, minimum: 1, default: 5, description: Fewest genes of the background in a GO term or GMT set.}
      max_size: {type: integer, minimum: 1, default: 500, description: Most genes of the background in a GO term or GMT set.}
