# This example is a simulated study with planted clusters. config/README.md describes every key.
samples: resources/example/samples.tsv
outdir: results/example
ontology: resources/example/ontology.obo
annotations: resources/example/annotations.gaf
networks:
  simulated: resources/example/interactions.tsv
filter:
  top_per_condition: 450
  genes: 480
# Clusters as clear as these need only a short search. The defaults are 100 and 20.
sweep:
  restarts: 20
  times_per_decade: 10
