# Rscript chain.R TOOL STUDY: what people chain today, from counts to clusters.
arguments <- commandArgs(TRUE)
sheet <- read.delim(file.path(arguments[2], "samples.tsv"))
sheet <- sheet[!duplicated(sheet$column), ]
rownames(sheet) <- sheet$column
table <- read.delim(file.path(arguments[2], sheet$file[1]), check.names = FALSE)
counts <- round(rowsum(as.matrix(table[, sheet$column]), table[[1]]))
counts <- counts[rowSums(counts >= 10) >= 3, ]
sheet$time <- factor(sheet$time, unique(sheet$time))
sheet$cell <- factor(make.names(paste(sheet$condition, sheet$time)))
covariates <- intersect(c("subject", "batch"), names(sheet))
sheet[covariates] <- lapply(sheet[covariates], factor)
full <- reformulate(c(covariates, "cell"))
set.seed(1)

if (arguments[1] == "deseq") {
  suppressMessages(library(DESeq2))
  fit <- DESeqDataSetFromMatrix(counts, sheet, full)
  fit <- DESeq(fit, test = "LRT", reduced = reformulate(c("1", covariates)), quiet = TRUE)
  strongest <- head(order(results(fit)$pvalue), 2000)
  values <- assay(vst(fit, blind = FALSE))[strongest, ]
  clusters <- DEGreport::degPatterns(values, sheet, time = "time", col = "condition", plot = FALSE)
  cat(nrow(values))
} else {
  library(limma)
  design <- model.matrix(full, sheet)
  logged <- voom(counts, design)
  tested <- topTable(eBayes(lmFit(logged, design)), grep("^cell", colnames(design)), Inf, p.value = 0.05)
  means <- avearrays(logged$E[rownames(tested), ], sheet$cell)
  scaled <- t(scale(t(means)))
  clusters <- if (arguments[1] == "kmeans") kmeans(scaled, 8, 100, nstart = 10) else e1071::cmeans(scaled, 8, m = 1.5)
  cat(nrow(means))
}
