# Rscript peers.R METHOD LEVELS.tsv LABELS.tsv [COUNT...]: one column of clusters per partition.
arguments <- commandArgs(TRUE)
levels <- as.matrix(read.delim(arguments[2], row.names = 1))
set.seed(1)

fuzzy <- function() {
  # Schwaemmle and Jensen's fuzzifier, as Mfuzz estimates it.
  n <- nrow(levels)
  d <- ncol(levels)
  m <- 1 + (1418 / n + 22.05) / d^2 + (12.33 / n + 0.243) * d^(-0.0406 * log(n) - 0.1134)
  scores <- t(scale(t(levels)))
  sapply(as.integer(arguments[-(1:3)]), function(k) e1071::cmeans(scores, k, m = m)$cluster)
}

wgcna <- function() {
  suppressMessages(library(WGCNA))
  blockwiseModules(t(levels), power = 12, networkType = "signed", numericLabels = TRUE)$colors
}

patterns <- function() {
  cells <- data.frame(time = factor(seq_len(ncol(levels))), row.names = colnames(levels))
  assigned <- DEGreport::degPatterns(levels, cells, time = "time", plot = FALSE)$df
  labels <- assigned$cluster[match(rownames(levels), assigned$genes)]
  ifelse(is.na(labels), 0, labels)
}

labels <- switch(arguments[1], fuzzy = fuzzy, wgcna = wgcna, patterns = patterns)()
write.table(labels, arguments[3], sep = "\t", row.names = FALSE, col.names = FALSE)
