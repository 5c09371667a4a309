# limma's tests for a given design: Rscript limma.R FOLDER...
#
# Each folder has values.tsv (genes by samples), design.tsv (samples by coefficients) and
# contrasts.tsv (a test's name, then the coefficients; rows of one name are tested together).
# options.tsv has a row per sample: `counts` and `weigh` (0 or 1), and any `size`, `block` or
# `given_weight`.
suppressMessages(library(limma))

read_matrix <- function(folder, name) {
    as.matrix(read.delim(file.path(folder, name), row.names = 1, check.names = FALSE))
}

median_of_ratios <- function(counts) {
    logs <- log(counts[rowSums(counts == 0) == 0, ])
    exp(apply(logs - rowMeans(logs), 2, median))
}

for (folder in commandArgs(trailingOnly = TRUE)) {
    values <- read_matrix(folder, "values.tsv")
    design <- read_matrix(folder, "design.tsv")
    contrasts <- read.delim(file.path(folder, "contrasts.tsv"), check.names = FALSE)
    options <- read.delim(file.path(folder, "options.tsv"))
    if (options$counts[1]) {
        sizes <- if (is.null(options$size)) median_of_ratios(values) else options$size
        sizes <- 1e6 * sizes / exp(mean(log(sizes)))
        values <- if (options$weigh[1]) {
            voomWithQualityWeights(values, design, lib.size = sizes)
        } else {
            voom(values, design, lib.size = sizes, weights = options$given_weight)
        }
        if (!is.null(options$given_weight)) values$weights <- t(t(values$weights) * options$given_weight)
    }
    correlation <- if (!is.null(options$block)) {
        duplicateCorrelation(values, design, block = options$block)$consensus.correlation
    }
    results <- NULL
    for (name in unique(contrasts$test)) {
        tested <- t(as.matrix(contrasts[contrasts$test == name, -1]))
        # contrasts.fit is approximate under weights, so the contrasts become coefficients.
        turned <- contrastAsCoef(design, tested)
        fit <- lmFit(values, turned$design, block = options$block, correlation = correlation)
        fit <- eBayes(fit, trend = !options$counts[1])
        p_value <- topTable(fit, turned$coef, Inf, sort.by = "none")$P.Value
        estimates <- fit$coefficients[, turned$coef, drop = FALSE]
        change <- if (ncol(estimates) == 1) estimates[, 1] else {
            apply(cbind(0, estimates), 1, function(course) diff(range(course)))
        }
        results <- rbind(results, data.frame(gene = rownames(fit), test = name, change, p_value))
    }
    write.table(results, file.path(folder, "results.tsv"), sep = "\t", quote = FALSE, row.names = FALSE)
}
