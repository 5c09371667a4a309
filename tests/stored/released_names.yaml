# What each release added, which every later release must keep. A Python name has its parameters,
# and a path has its first columns. The paths are those of the simulated studies in tests/studies.py.
0.1.0:
  keys: >-
    samples outdir values archive gene_list ontology annotations gene_sets networks downloads
    limits.rows limits.samples limits.times limits.genes limits.unpacked_mb limits.exact_genes
    limits.bhc_genes seed threads distances variants stability optimiser filter.top_per_condition
    filter.genes filter.noise_ratio gp.shortest_length gp.longest_length gp.amplitude gp.noise
    response.amplitude network.gamma network.neighbours network.graph.cosine network.graph.gp
    network.graph.response direction.prior_shape direction.prior_scale direction.max_candidates
    sweep.restarts sweep.times_per_decade sweep.time_range sweep.teleportation scales.min_plateau
    scales.max_variation scales.max_scales significance.rewirings significance.restarts
    partition_space.measure partition_space.gamma partition_space.max_clusters
    partition_space.coarse_clusters modules.neighbours modules.min_coherence bhc.concentration
    enrichment.max_q
  rules: >-
    all all_figures all_tables build_network build_report check_inputs compare_methods
    describe_modules diagnose_networks direct_edges download enrich_clusters everything find_modules
    fit_curves grow_bhc_tree map_partition_space measure_distances overlap_top_lists plot_condition
    plot_details plot_study rank_genes read_annotations read_expression read_interactions record_run
    reproduce_paper score_baselines score_partitions select_genes sweep_interactions sweep_network
    tabulate_clusters test_significance
  flags:
    init: --folder --force --help --values
    run: --help
    example: --help
    export: >-
      --clusters --condition --distance --help --modules --output --variant
  python:
    Clustering:
    Clustering.clusters:
    Clustering.excluded:
    Clustering.genes:
    Clustering.nearest: n_clusters
    Clustering.recommended:
    Clustering.scales:
    InputError:
    Run:
    Run.clustering: condition distance variant
    Run.conditions:
    Run.modules: ""
    Run.outdir:
    Run.table: name condition
    cluster: frame times distance settings
    load: outdir
  paths:
    comparisons/bhc_nearest.parquet: >-
      condition distance measure bhc_clusters markov_time n_clusters value
    comparisons/win_shares.parquet: >-
      first second score first_share second_share first_mean second_mean difference
    conditions/heat/baselines.parquet: >-
      method n_clusters homogeneity separation loocv goto_bp goto_mf goto_cc
    conditions/heat/bhc/best.parquet: gene cluster
    conditions/heat/bhc/tree.parquet: node left right log_odds
    conditions/heat/clusters.gmt:
    conditions/heat/clusters.tsv:
    conditions/heat/cosine/directed_csi/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
    conditions/heat/curves.parquet: distance variant markov_time cluster time mean sd noise_sd
    conditions/heat/enrichment.parquet: >-
      distance variant markov_time n_clusters cluster term name aspect overlap cluster_size
      term_size background_size p_value q_value
    conditions/heat/enrichment.tsv: >-
      distance variant markov_time n_clusters cluster term name aspect overlap cluster_size
      term_size background_size p_value q_value
    conditions/heat/figures/profiles.pdf:
    conditions/heat/figures/sweeps.svg:
    conditions/heat/gp/directed/significance.parquet: markov_time stability null_mean null_sd p_value
    conditions/heat/gp/directions.parquet: source target weight probability reverse_probability
    conditions/heat/gp/network.graphml:
    conditions/heat/members.tsv: gene scale markov_time cluster confidence
    conditions/heat/response/distances.parquet: gene distances
    conditions/heat/response/network.parquet: source target distance weight
    conditions/heat/response/undirected/partitions.parquet: markov_time gene cluster confidence
    conditions/heat/response/undirected/scores.parquet: >-
      markov_time n_clusters homogeneity separation loocv goto_bp goto_mf goto_cc
    conditions/heat/response/undirected/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
    conditions/heat/scales.tsv: >-
      scale distance variant markov_time n_clusters stability mean_vi plateau robustness recommended
    diagnostics/dendrogram.parquet: distance node left right height
    diagnostics/gene_sets.parquet: gene_set distance measure inside outside p_value
    diagnostics/genes.parquet: condition distance gene degree entropy_rate entropy
    diagnostics/networks.parquet: >-
      condition distance edges density mean_degree max_degree path_steps path_length weight_cv
      full_weight_cv entropy_rate relative_entropy_rate full_relative_entropy_rate
      entropy_rate_correlation entropy_correlation
    diagnostics/pairs.parquet: >-
      first first_distance second second_distance jaccard weight_pearson weight_spearman
    diagnostics/top_lists.parquet: gene_set first second shared selected
    figures/entropy.svg:
    figures/partition_space.svg:
    genes/expression.parquet: condition gene time replicate value
    genes/left_out.parquet: gene reason
    genes/left_out.tsv: gene reason
    genes/ranking.parquet: condition gene llr
    genes/selected.parquet: gene
    inputs/annotation_notes.parquet: level condition message
    inputs/checked.txt:
    inputs/conditions.parquet: condition folder time_unit implied_zero
    inputs/excluded.parquet: gene reason
    inputs/expression.parquet: condition gene time replicate value
    inputs/gene_symbols.parquet: gene symbol
    inputs/gene_terms.parquet: gene term
    inputs/listed.parquet: gene
    inputs/notes.parquet: level condition message
    inputs/samples.parquet: condition file column time replicate
    inputs/symbols.parquet: gene symbol
    inputs/terms.parquet: term name aspect
    modules.tsv:
    modules/coherence.parquet: markov_time cluster condition coherence holds
    modules/enrichment.parquet: >-
      markov_time n_clusters cluster term name aspect overlap cluster_size term_size background_size
      p_value q_value
    modules/members.tsv: gene scale markov_time cluster confidence
    modules/modules.gmt:
    modules/network.parquet: source target distance weight
    modules/overview.tsv: scale module genes mean_confidence holds_in top_terms
    modules/partitions.parquet: markov_time gene cluster confidence
    modules/profiles.parquet: markov_time cluster condition time mean sd
    modules/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
    networks/simulated/interactions.parquet: source target
    networks/simulated/partitions.parquet: markov_time gene cluster confidence
    networks/simulated/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
    partition_space/gp/edges.parquet: source target ami weight
    partition_space/gp/groups.parquet: markov_time node condition group
    partition_space/gp/network_link_counts.parquet: network condition links coarse_links mean_ami
    partition_space/gp/network_links.parquet: >-
      network markov_time n_clusters node condition node_clusters ami
    partition_space/gp/nodes.parquet: >-
      node condition markov_time n_clusters joint joint_hub coarse degree mean_vi
    partition_space/gp/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
    report.html:
    run.json:
0.2.0:
  keys: >-
    reference_genes transcripts covariates control reference organism keep_distances filter.method
    filter.max_q filter.min_change filter.min_count response.size_weight sweep.quick_restarts
    sweep.quick_times_per_decade sweep.quick_max_clusters scales.min_reproducibility
    modules.size_weight enrichment.background enrichment.min_size enrichment.max_size
  rules: fetch_organism plot_overview tabulate_answer test_genes
  flags:
    init: --condition --covariate --id --time --transcripts
    plot: --clusters --condition --genes --help --output
  python:
    Clustering.reason:
    Run.distances:
    Run.record:
    Run.sweeps:
    cluster_study: expression samples settings
    plot: run clusters condition genes
  paths:
    conditions/heat/clusters.tsv: gene
    conditions/heat/enrichment.parquet: >-
      distance variant markov_time n_clusters cluster term name aspect overlap cluster_size
      term_size background_size p_value q_value fold_enrichment source folded_under genes symbols
    conditions/heat/enrichment.tsv: >-
      distance variant markov_time n_clusters cluster term name aspect overlap cluster_size
      term_size background_size p_value q_value fold_enrichment source folded_under genes symbols
    conditions/heat/gp/directed/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    conditions/heat/gp/directed_csi/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    conditions/heat/gp/distances.parquet: gene distances
    conditions/heat/gp/network.parquet: source target distance weight
    conditions/heat/gp/undirected/partitions.parquet: markov_time gene cluster confidence membership
    conditions/heat/gp/undirected/scores.parquet: >-
      markov_time n_clusters homogeneity separation loocv goto_bp goto_mf goto_cc
    conditions/heat/gp/undirected/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    conditions/heat/members.tsv: gene scale markov_time cluster confidence membership status
    conditions/heat/other_enrichment.parquet: >-
      distance variant markov_time n_clusters cluster term name aspect overlap cluster_size
      term_size background_size p_value q_value fold_enrichment source folded_under genes symbols
    conditions/heat/scales.tsv: >-
      scale distance variant markov_time n_clusters stability mean_vi plateau robustness recommended
      reproducibility reason
    figures/overview.pdf:
    figures/overview.png:
    figures/overview.svg:
    genes.tsv: gene symbol cluster membership q_value * reason
    genes/overall.parquet: gene log2_change p_value q_value
    genes/signal.parquet: >-
      condition tested changed clustered pattern_p has_signal message
    genes/status.parquet: condition gene status rank
    genes/tests.parquet: gene test condition log2_change p_value q_value
    genes/tests.tsv: gene test condition log2_change p_value q_value
    inputs/cells.parquet: condition time cell samples baseline
    inputs/conditions.parquet: >-
      condition folder time_unit implied_zero role replicated typed_unit
    inputs/covariates.parquet: sample covariate value
    inputs/means.parquet: gene means errors loadings df
    inputs/sample_quality.parquet: >-
      condition file column time sample library_size size_factor misfit pc1 pc2 pc1_share pc2_share
    inputs/versions.json:
    methods.txt:
    modules.tsv: gene
    modules/coherence.parquet: >-
      markov_time cluster condition coherence holds observed noise
    modules/enrichment.parquet: >-
      markov_time n_clusters cluster term name aspect overlap cluster_size term_size background_size
      p_value q_value fold_enrichment source folded_under genes symbols
    modules/members.tsv: gene scale markov_time cluster confidence membership status
    modules/other_coherence.parquet: >-
      markov_time cluster condition coherence holds observed noise
    modules/other_enrichment.parquet: >-
      markov_time n_clusters cluster term name aspect overlap cluster_size term_size background_size
      p_value q_value fold_enrichment source folded_under genes symbols
    modules/overview.tsv: >-
      scale module genes mean_confidence holds_in top_terms mean_membership reproducibility
      recommended
    modules/partitions.parquet: markov_time gene cluster confidence membership
    modules/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    networks/simulated/partitions.parquet: markov_time gene cluster confidence membership
    networks/simulated/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    partition_space/gp/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason
    results.xlsx:
    summary.txt:
0.3.0:
  keys: >-
    preset size_factors technical_replicates length_correction numeric_covariates nested_covariates
    time_model sample_weights detection_limit clusters diagnostics cluster_order
    sweep.fewest_restarts
  rules: decide_answer
  flags:
    init: >-
      --control --encoding --long-values --not-samples --pattern --samples --start
    export: --exactly
    plot: --colours --exactly --names --order --subclusters
  python:
    Answer.clusters:
    Answer.enrichment:
    Answer.genes:
    Run.answer:
    plot: >-
      run clusters condition genes exactly subclusters names colours order
  paths:
    answer/clusters.parquet: >-
      cluster parent pattern genes reproducibility leading_genes top_term doubtful membership
    answer/curves.parquet: cluster condition time low mean high
    answer/enrichment.parquet: >-
      cluster term name aspect overlap cluster_size term_size background_size p_value q_value
      fold_enrichment source folded_under genes symbols
    answer/genes.parquet: >-
      gene symbol cluster membership q_value * reason subcluster lead place
    answer/scale.parquet: code facts
    clusters.tsv: >-
      cluster parent pattern genes reproducibility leading_genes top_term
    conditions/heat/gp/directed/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
    conditions/heat/gp/directed_csi/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
    conditions/heat/gp/undirected/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
    genes.tsv: >-
      gene symbol cluster membership q_value * reason subcluster lead
    genes/contrasts.parquet: >-
      gene condition time against log2_change standard_error p_value q_value
    genes/contrasts.tsv: >-
      gene condition time against log2_change standard_error p_value q_value
    genes/notes.parquet: level condition message code facts
    inputs/annotation_notes.parquet: level condition message code facts
    inputs/cells.parquet: condition time cell samples baseline shares
    inputs/conditions.parquet: >-
      condition folder time_unit implied_zero role replicated typed_unit control
    inputs/means.parquet: gene means errors loadings df below_limit
    inputs/notes.parquet: level condition message code facts
    inputs/sample_quality.parquet: >-
      condition file column time sample library_size size_factor misfit pc1 pc2 pc1_share pc2_share
      weight odd
    modules/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
    networks/simulated/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
    partition_space/gp/sweep.parquet: >-
      markov_time n_clusters stability mean_vi selected recommended plateau robustness
      reproducibility reason reason_code
  outputs:
    build_network: network
    build_report: report
    check_inputs: >-
      expression conditions samples excluded notes listed symbols versions cells means covariates
      sample_quality tests table contrasts contrast_table checked
    compare_methods: win_shares bhc_nearest
    decide_answer: genes clusters curves enrichment scale
    describe_modules: >-
      table tidy gmt overview profiles coherence enrichment other_coherence other_enrichment
    diagnose_networks: networks genes pairs dendrogram gene_sets
    direct_edges: directions
    download: file
    enrich_clusters: enrichment table other_enrichment
    fetch_organism: receipt
    find_modules: network summary partitions
    fit_curves: curves
    grow_bhc_tree: tree best
    map_partition_space: nodes edges summary groups links link_counts
    measure_distances: distances
    overlap_top_lists: top_lists
    plot_condition: sweeps profiles
    plot_details: communities scores go_scores
    plot_overview: pdf svg png
    plot_study: entropy space
    rank_genes: ranking
    read_annotations: terms gene_terms symbols notes
    read_expression: >-
      expression conditions samples excluded notes listed symbols versions cells means covariates
      sample_quality tests table contrasts contrast_table
    read_interactions: interactions
    record_run: record
    reproduce_paper: table page
    score_baselines: scores
    score_partitions: scores
    select_genes: selected overall status signal notes left_out left_out_table expression
    sweep_interactions: summary partitions
    sweep_network: summaries partitions
    tabulate_answer: genes clusters workbook methods summary
    tabulate_clusters: clusters scales tidy gmt graphs
    test_significance: significance
