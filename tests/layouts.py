"""One simulated study, written as the usual tools and people write theirs.

Mock and virus at 0, 2, 6 and 24 h, from three donors. Each layout writes its files into the
current folder and returns the arguments for `init`.
"""

import gzip
from collections import Counter
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pandas as pd
import rdata
from scipy import sparse

from coexscale.inputs.samples.sheet import read_sheet
from coexscale.settings import complete_settings

DESIGN = pd.DataFrame(
    [(c, t, r) for c in ("mock", "virus") for t in (0, 2, 6, 24) for r in (1, 2, 3)],
    columns=["c", "t", "r"],
)
DESIGN["n"] = DESIGN.index + 1
GENES = [f"gene{n:02}x" for n in range(60)]
SYMBOLS = [f"Sym{n}" for n in range(60)]
LAYOUTS = {}


def simulated():
    random = np.random.default_rng(0)
    slopes = (
        random.normal(size=(60, 1)) * 0.1
        + random.normal(size=(60, 1)) * (DESIGN.c == "virus").values
    )
    logs = random.normal(9, 1.5, (60, 1)) + slopes * np.log1p(DESIGN.t.values) / 2
    return random.poisson(2 ** (logs + random.normal(0, 0.1, logs.shape))) + 1


COUNTS = simulated()
VALUES = {
    "counts": COUNTS,
    "intensity": COUNTS * 12345.0,
    "log_intensity": np.log2(COUNTS).round(3),
    "ct": (35 - np.log2(COUNTS)).round(3),
}


def design(draft, per=1):
    """Count a draft's samples by condition and time. `init` has checked that they can be read."""
    assert not draft.questions, draft.printed
    conditions = read_sheet(complete_settings(draft.config)).conditions
    return {name: Counter(s.time.value / per for s in rows) for name, rows in conditions.items()}


def layout(kind="counts", covariate=False):
    def register(write):
        LAYOUTS[write.__name__] = (write, kind, covariate)
        return write

    return register


def names(pattern="{c}_{t}h_{r}"):
    return [pattern.format(**row) for row in DESIGN.to_dict("records")]


def wide(pattern="{c}_{t}h_{r}", kind="counts", index="gene"):
    return pd.DataFrame(VALUES[kind], pd.Index(GENES, name=index), names(pattern))


def described(**patterns):
    return pd.DataFrame({heading: names(pattern) for heading, pattern in patterns.items()})


def tidy(kind="counts", gene="gene", value="count", **patterns):
    about = described(**patterns)
    rows = about.loc[about.index.repeat(len(GENES))].reset_index(drop=True)
    return rows.assign(**{gene: GENES * len(about), value: VALUES[kind].T.ravel()})


def save(table, name, before="", after="", **options):
    options = {"sep": "," if ".csv" in name else "\t", "index": bool(table.index.name)} | options
    data = (before + table.to_csv(**options) + after).encode()
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    return name


def each_sample(pattern, table_of, **options):
    return [save(table_of(COUNTS[:, k]), name, **options) for k, name in enumerate(names(pattern))]


def coldata(key="S{n}", **more):
    patterns = {"sample": key, "treatment": "{c}", "time": "{t}"} | more
    return save(described(**patterns), "coldata.csv")


def workbook(merges=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for row, first, last in merges:
            sheet.merge_cells(start_row=row, end_row=row, start_column=first, end_column=last)
    book.save("book.xlsx")
    return "book.xlsx"


def cells(table):
    table = table.reset_index() if table.index.name else table
    return [list(table.columns), *table.to_numpy(object).tolist()]


def transcripts(counts, heading):
    """Two transcripts a gene."""
    ids = [f"ENST{n:011}.{part}" for part in (1, 2) for n in range(60 * part, 60 * part + 60)]
    return pd.Index(ids, name=heading), np.concatenate([counts // 3, counts - counts // 3])


def tx2gene(**options):
    ids = transcripts(COUNTS[:, 0], "")[0]
    table = pd.DataFrame({"transcript_id": ids, "gene_id": GENES * 2, "gene_name": SYMBOLS * 2})
    return save(table, "tx2gene.tsv", **options)


def salmon_table(counts):
    ids, reads = transcripts(counts, "Name")
    columns = {"Length": 1500, "EffectiveLength": 1322.5, "TPM": reads / reads.sum() * 1e6}
    return pd.DataFrame(columns | {"NumReads": reads * 1.0}, ids)


def star_table(counts, strand):
    columns = (
        [counts + 2, counts // 50, counts]
        if strand
        else [counts, counts // 2, counts - counts // 2]
    )
    return pd.DataFrame(np.transpose(columns), pd.Index(GENES, name="gene"))


STAR_TOP = "N_unmapped\t9\t9\t9\nN_multimapping\t7\t7\t7\nN_noFeature\t5\t900\t6\n"
HTSEQ_END = "__no_feature\t{0}500\n__ambiguous\t{0}31\n__too_low_aQual\t{0}0\n__not_aligned\t{0}0\n"


@layout()
def htseq_files():
    def table(counts):
        return pd.DataFrame({"n": counts}, pd.Index(GENES, name="gene"))

    return each_sample(
        "{c}_{t}h_rep{r}.htseq.counts", table, header=False, after=HTSEQ_END.format("")
    )


@layout()
def htseq_files_from_geo_with_symbols():
    def table(counts):
        return pd.DataFrame({"symbol": SYMBOLS, "n": counts}, pd.Index(GENES, name="gene"))

    pattern = "GSM40012{n:02}_{c}-{t}hpi-{r}.txt.gz"
    return each_sample(pattern, table, header=False, after=HTSEQ_END.format("\t"))


@layout()
def htseq_files_with_deseq2s_sample_table():
    def table(counts):
        return pd.DataFrame({"n": counts}, pd.Index(GENES, name="gene"))

    about = described(sampleName="s{n}", fileName="lib{n}fb.txt", condition="{c}", hours="{t}")
    return [*each_sample("lib{n}fb.txt", table, header=False), save(about, "sampleTable.csv")]


def feature_counts(table):
    about = {"Chr": "1;1", "Start": "11869;12613", "End": "12227;12721", "Strand": "+;+"}
    return pd.DataFrame(about | {"Length": range(700, 760)}, table.index).join(table)


@layout()
def featurecounts_with_star_folders():
    table = wide("/data/run_7/star/{c}_{t}h_{r}/Aligned.sortedByCoord.out.bam", index="Geneid")
    return [
        save(
            feature_counts(table),
            "counts.txt",
            '# Program:featureCounts v2.0.6; Command:"featureCounts" "-a"\n',
        )
    ]


@layout()
def featurecounts_files():
    table = wide("bam/{c}.{t}h.{r}.sorted.bam", index="Geneid")
    return [
        save(feature_counts(table[[column]]), f"fc{k}.txt", "# Program:featureCounts v2.0.6\n")
        for k, column in enumerate(table)
    ]


@layout()
def featurecounts_with_an_sra_run_table():
    table = feature_counts(wide("SRR81230{n:02}.markdup.sorted.bam", index="Geneid"))
    about = described(
        Run="SRR81230{n:02}",
        AvgSpotLen="150",
        Bases="9{n}1234",
        BioSample="SAMN10{n:02}",
        Experiment="SRX50{n:02}",
        Organism="Homo sapiens",
        infection="{c}",
        time_point="{t} hours",
    )
    return [save(table, "counts.txt"), save(about, "SraRunTable.csv")]


@layout()
def star_reverse_stranded():
    pattern = "{c}_{t}h_{r}_ReadsPerGene.out.tab"
    return each_sample(pattern, lambda c: star_table(c, True), header=False, before=STAR_TOP)


@layout()
def star_unstranded_in_folders():
    pattern = "star/S{n}/ReadsPerGene.out.tab"
    files = each_sample(pattern, lambda c: star_table(c, False), header=False, before=STAR_TOP)
    return [*files, coldata()]


@layout()
def star_as_the_gdc_gives_it():
    def table(counts):
        columns = {"gene_name": SYMBOLS, "gene_type": "protein_coding", "unstranded": counts}
        columns |= {"stranded_first": counts // 2, "stranded_second": counts - counts // 2}
        columns |= {"tpm_unstranded": counts / 7.3, "fpkm_unstranded": counts / 19.1}
        return pd.DataFrame(columns, pd.Index(GENES, name="gene_id"))

    pattern = "{c}_{t}h_{r}.rna_seq.augmented_star_gene_counts.tsv"
    return each_sample(pattern, table, before="# gene-model: GENCODE v36\n")


@layout()
def salmon_folders():
    files = each_sample("quants/{c}_{t}h_{r}_quant/quant.sf", salmon_table)
    return [*files, "--transcripts", tx2gene()]


@layout()
def salmon_with_the_map_among_the_tables():
    return [*each_sample("salmon/S{n}/quant.sf", salmon_table), coldata(), tx2gene(header=False)]


@layout()
def kallisto_with_sleuths_table_and_a_gtf():
    def table(counts):
        ids, reads = transcripts(counts, "target_id")
        columns = {"length": 900, "eff_length": 721.4, "est_counts": reads, "tpm": reads / 3.7}
        return pd.DataFrame(columns, ids)

    lines = (
        f'1\tsim\ttranscript\t1\t900\t.\t+\t.\tgene_id "{gene}"; transcript_id "{name[:-2]}";\n'
        for name, gene in zip(transcripts(COUNTS[:, 0], "")[0], GENES * 2, strict=True)
    )
    Path("genes.gtf").write_text("#!genome-build simulated\n" + "".join(lines))
    files = each_sample("results/SRR49{n:02}/kallisto/abundance.tsv", table)
    return [
        *files,
        coldata("SRR49{n:02}", path="results/SRR49{n:02}/kallisto"),
        "--transcripts",
        "genes.gtf",
    ]


@layout()
def rsem_gene_results():
    def table(counts):
        columns = {"transcript_id(s)": "t1,t2", "length": 1200.5, "effective_length": 1001.2}
        columns |= {"expected_count": counts * 1.0, "TPM": counts / 3.1, "FPKM": counts / 4.9}
        return pd.DataFrame(columns, pd.Index(GENES, name="gene_id"))

    return each_sample("{c}_T{t}_R{r}.genes.results", table)


@layout()
def nf_core_counts_and_lanes():
    table = wide("{c}_{t}H_REP{r}", index="gene_id")
    table.insert(0, "gene_name", SYMBOLS)
    lanes = [
        described(
            sample="{c}_{t}H_REP{r}",
            fastq_1=f"S{{n}}_L00{lane}_R1_001.fastq.gz",
            fastq_2="",
            strandedness="auto",
        )
        for lane in (1, 2)
    ]
    return [save(table, "salmon.merged.gene_counts.tsv"), save(pd.concat(lanes), "samplesheet.csv")]


@layout(covariate=True)
def nf_core_differentialabundance_sheet():
    table = wide("X{n}.lib", index="gene_id")
    table.insert(0, "gene_name", SYMBOLS)
    about = described(
        sample="{n}-lib",
        fastq_1="{n}.fq.gz",
        condition="{c}",
        timepoint="{t}h",
        replicate="{r}",
        batch="b{r}",
    )
    return [save(table, "salmon.merged.gene_counts.tsv"), save(about, "samplesheet.csv")]


@layout()
def nf_core_transcript_counts():
    ids, reads = transcripts(COUNTS, "tx")
    table = pd.DataFrame(reads, ids, names())
    table.insert(0, "gene_id", GENES * 2)
    return [save(table, "salmon.merged.transcript_counts.tsv")]


def protein_groups(pattern, quantities):
    table = pd.DataFrame({"Protein IDs": GENES, "Majority protein IDs": GENES})
    table = table.assign(**{"Peptide counts (all)": "4;2", "Gene names": SYMBOLS, "Peptides": 7})
    table = table.assign(**{"Mol. weight [kDa]": 51.2, "Q-value": 0, "Score": 323.31})
    parts = [table, pd.DataFrame({"Intensity": VALUES["intensity"].sum(axis=1), "iBAQ": 4e6})]
    for quantity, values in quantities.items():
        parts.append(pd.DataFrame(values, columns=names(f"{quantity} {pattern}")))
    table = pd.concat(parts, axis=1).assign(**{"Reverse": "", "Potential contaminant": ""})
    decoys = table[:3].assign(**{"Protein IDs": ["REV__Q1", "CON__P2", "P3;CON__P3"]})
    decoys["Potential contaminant"] = ["", "+", "+"]
    return save(pd.concat([table, decoys]).assign(id=range(63)), "proteinGroups.txt")


@layout("intensity")
def maxquant_lfq():
    level = VALUES["intensity"]
    quantities = {"Peptides": COUNTS % 9, "Razor + unique peptides": COUNTS % 7}
    quantities |= {"Sequence coverage": COUNTS % 50, "Intensity": level[::-1], "iBAQ": level / 9}
    quantities |= {"LFQ intensity": level, "MS/MS count": COUNTS % 30}
    return [protein_groups("{c}_{t}h_{r}", quantities)]


@layout("intensity")
def maxquant_with_an_experimental_design():
    about = described(label="E{n}", condition="{c}_{t}h", replicate="{r}")
    quantities = {"Unique peptides": COUNTS % 9, "Intensity": VALUES["intensity"]}
    return [protein_groups("E{n}", quantities), save(about, "design.txt")]


@layout("intensity")
def maxquant_tmt():
    level = VALUES["intensity"]
    quantities = {"Reporter intensity corrected": level, "Reporter intensity": level[::-1]}
    quantities["Reporter intensity count"] = COUNTS % 9
    about = described(channel="{n}", treatment="{c}", hours="{t}")
    return [protein_groups("{n}", quantities), save(about, "channels.csv")]


def dia_nn(pattern, **about):
    table = pd.DataFrame({"Protein.Group": GENES, **about, "Genes": SYMBOLS})
    table["First.Protein.Description"] = "A simulated protein"
    table = table.join(pd.DataFrame(VALUES["intensity"], columns=names(pattern)))
    return pd.concat([table, table[:1].assign(**{"Protein.Group": "cRAP-P02769"})])


@layout("intensity")
def dia_nn_matrix():
    pattern = "D:\\Raw\\2024\\20240312_QE2_{n:02}_{c}_{t}h_{r}.raw"
    table = dia_nn(pattern, **{"Protein.Ids": [f"{gene};Q1" for gene in GENES]})
    return [save(table, "report.pg_matrix.tsv")]


@layout("intensity")
def dia_nn_2_matrix_with_annotation():
    about = {"N.Sequences": range(60), "N.Proteotypic.Sequences": range(60)}
    table = dia_nn("/data/run{n}_Slot1-{n}_1_70{n:02}.d", **about)
    return [save(table, "report.pg_matrix.tsv"), coldata("run{n}_Slot1-{n}_1_70{n:02}")]


@layout("intensity")
def dia_nn_main_report():
    patterns = {"File.Name": "D:\\raw\\{c}_{t}h_{r}.raw", "Run": "{c}_{t}h_{r}"}
    rows = tidy("intensity", "Protein.Group", "PG.MaxLFQ", **patterns)
    rows = pd.concat([rows.assign(**{"Precursor.Id": rows["Protein.Group"] + z}) for z in "23"])
    rows = rows.assign(**{"Precursor.Quantity": np.arange(len(rows)) * 1.5, "Q.Value": 0.001})
    return [save(rows.assign(RT=np.arange(len(rows)) / 50), "report.tsv")]


@layout("intensity")
def fragpipe_combined_protein():
    table = pd.DataFrame({"Protein": [f"sp|{g}|X_HUMAN" for g in GENES], "Protein ID": GENES})
    table = table.assign(Gene=SYMBOLS, **{"Protein Length": 400, "Protein Probability": 1.0})
    for quantity, values in (
        ("Spectral Count", COUNTS % 9),
        ("MaxLFQ Intensity", VALUES["intensity"]),
    ):
        table = table.join(pd.DataFrame(values, columns=names("{c}_{t}h_{r} " + quantity)))
    return [save(table, "combined_protein.tsv")]


@layout("log_intensity")
def masigpro_with_numbered_arrays():
    about = pd.DataFrame({"Time": DESIGN.t, "Replicates": DESIGN.index // 3 + 1})
    about = about.assign(mock=(DESIGN.c == "mock") * 1, virus=(DESIGN.c == "virus") * 1)
    about.index = names("Array{n}")
    options = {"index": True, "index_label": False, "sep": " "}
    return [
        save(wide("Array{n}", "log_intensity"), "data.txt", **options),
        save(about, "edesign.txt", **options),
    ]


@layout()
def tidy_without_sample_names():
    return [save(tidy(treatment="{c}", hour="{t}", replicate="{r}"), "long.csv")]


@layout()
def tidy_from_pivot_longer():
    return [save(tidy(gene="gene_id", value="value", name="{c}_{t}h_{r}"), "long.csv")]


@layout(covariate=True)
def tidy_from_tidybulk():
    rows = tidy(
        gene=".feature", **{".sample": "S{n}", "dex": "{c}", "time": "{t} h", "donor": "N{r}"}
    )
    rows = rows.assign(count_scaled=rows["count"] * 1.07, TMM=1.07, symbol=SYMBOLS * 24)
    return [save(rows.sample(frac=1, random_state=0), "long.tsv")]


@layout("log_intensity")
def tidy_from_melt_with_a_sample_table():
    rows = tidy("log_intensity", "Var1", "value", Var2="S{n}")[["Var1", "Var2", "value"]]
    return [save(rows.set_axis(rows.index + 1), "melted.csv", index=True), coldata()]


@layout("ct")
def quantstudio_export():
    rows = tidy("ct", "Target Name", "CT", **{"Sample Name": "{c} {t}h {r}"})
    rows.insert(0, "Well", rows.index % 384 + 1)
    rows.insert(
        1, "Well Position", [f"{'ABCDEFGHIJKLMNOP'[n // 24 % 16]}{n % 24 + 1}" for n in rows.index]
    )
    rows = rows.assign(
        Task="UNKNOWN", Reporter="SYBR", **{"Ct Mean": rows["CT"], "Ct Threshold": 0.2}
    )
    blanks = rows[:60].assign(CT="Undetermined", Task="NTC", **{"Sample Name": "NTC"})
    top = "* Block Type = 384-Well Block\n* Chemistry = SYBR_GREEN\n\n[Results]\n"
    return [save(pd.concat([rows, blanks]), "plate.txt", top)]


@layout("ct")
def cfx_export():
    rows = tidy("ct", "Target", "Cq", Sample="{c}_{t}h", **{"Biological Set Name": "rep{r}"})
    return [save(rows.assign(Fluor="SYBR", Content="Unkn"), "Quantification Cq Results.csv")]


@layout("ct", covariate=True)
def ct_with_samples_in_rows():
    about = described(Mouse="m{r}{c}", Group="{c}", Day="{t}")
    return [save(about.join(pd.DataFrame(VALUES["ct"].T, columns=GENES)), "qPCR raw Ct.csv")]


@layout("log_intensity", covariate=True)
def samples_in_rows_with_the_design_last():
    table = pd.DataFrame(VALUES["log_intensity"].T, columns=GENES)
    return [save(table.join(described(subject="P{r}", arm="{c}", week="{t}")), "olink.csv")]


@layout("intensity")
def metaboanalyst_samples_in_rows():
    about = described(Sample="S{n}", Phenotype="{c}", Time="{t}")
    table = about.join(pd.DataFrame(VALUES["intensity"].T, columns=GENES))
    pools = table[:3].assign(Sample=["QC1", "QC2", "QC3"], Phenotype="QC", Time="")
    return [save(pd.concat([pools, table]), "peaks.csv")]


@layout()
def samples_in_rows_with_a_sample_table():
    return [save(wide("S{n}").T, "counts.csv", index=True), coldata()]


@layout("intensity")
def three_merged_header_rows():
    top = ["Gene", *(c if (t, r) == (0, 1) else None for c, t, r, _ in DESIGN.values)]
    middle = [None, *(f"{t} h" if r == 1 else None for _, t, r, _ in DESIGN.values)]
    merges = [(2, 2, 13), (2, 14, 25), *((3, k, k + 2) for k in range(2, 26, 3))]
    rows = [["Table S2. Simulated levels"], top, middle, [None, *names("Rep {r}")]]
    return [workbook(merges, levels=rows + cells(wide(kind="intensity"))[1:])]


@layout("intensity")
def merged_numeric_times_over_a_sheet_each():
    def sheet(condition):
        table = wide(kind="intensity").loc[:, (DESIGN.c == condition).values]
        times = ["Time (h)", *(t if r == 1 else None for _, t, r, _ in DESIGN[:12].values)]
        return [times, ["gene", *[1, 2, 3] * 4], *cells(table)[1:]]

    return [
        workbook([(1, k, k + 2) for k in range(2, 14, 3)], mock=sheet("mock"), virus=sheet("virus"))
    ]


@layout(covariate=True)
def workbook_with_counts_tpm_and_samples():
    about = described(**{"Sample ID": "S{n}", "Virus": "{c}", "Time (hpi)": "{t}", "Donor": "{r}"})
    sheets = {"README": [["Simulated"]], "Samples": cells(about), "Raw counts": cells(wide("S{n}"))}
    return [workbook(**sheets, TPM=cells(wide("S{n}") / 3.3))]


@layout()
def a_providers_table_with_statistics():
    counts = wide("{c}{t}h_{r}_count", index="gene_id")
    table = counts.join(wide("{c}{t}h_{r}_fpkm", index="gene_id") / 7.7)
    for time in (2, 6, 24):
        table[f"virus{time}hvsmock{time}h_log2FoldChange"] = np.linspace(-2, 2, 60)
        table[f"virus{time}hvsmock{time}h_padj"] = np.linspace(0, 1, 60)
    return [save(table.assign(gene_start=range(60), gene_length=900), "all_compare.txt")]


@layout("log_intensity")
def levels_beside_limmas_statistics():
    table = wide("{c}.{t}h.{r}", "log_intensity")
    for k, name in enumerate(["logFC", "AveExpr", "t", "P.Value", "adj.P.Val", "B"]):
        table.insert(k, name, np.linspace(0.01, 0.9, 60))
    return [save(table, "results.csv")]


def anndata(matrix, about, **layers):
    def frame(group, table):
        group.attrs.update({"_index": "_index", "column-order": list(table.columns)})
        group["_index"] = np.array(table.index, "S")
        for name, column in table.items():
            if column.dtype.kind in "if":
                group[name] = column.to_numpy()
            else:
                codes, categories = pd.factorize(column)
                group[f"{name}/codes"], group[f"{name}/categories"] = (
                    codes,
                    np.array(categories, "S"),
                )

    with h5py.File("pseudobulk.h5ad", "w") as file:
        frame(file.create_group("obs"), about)
        frame(file.create_group("var"), pd.DataFrame({"gene_symbols": SYMBOLS}, GENES))
        if sparse.issparse(matrix):
            for part in ("data", "indices", "indptr"):
                file[f"X/{part}"] = getattr(matrix, part)
            file["X"].attrs.update(
                {"encoding-type": f"{matrix.format}_matrix", "shape": matrix.shape}
            )
        else:
            file["X"] = matrix
        for name, values in layers.items():
            file[f"layers/{name}"] = values
    return "pseudobulk.h5ad"


@layout(covariate=True)
def h5ad_from_decoupler():
    about = described(patient="P{r}", stim="{c}", timepoint="{t}h", cell_type="T cell")
    about = about.assign(psbulk_n_cells=DESIGN.n * 13.0, psbulk_counts=COUNTS.sum(axis=0) * 1.0)
    return [
        anndata(
            sparse.csc_matrix(COUNTS.T.astype("f4")), about.set_axis(names("P{r}_{c}_{t}h_T cell"))
        )
    ]


@layout()
def h5ad_with_counts_in_a_layer():
    about = described(condition="{c}").assign(day=DESIGN.t).set_axis(DESIGN.index.astype(str))
    return [anndata(np.log1p(COUNTS.T), about, counts=COUNTS.T)]


def for_r(table):
    return (
        table.set_axis(table.index.astype(object))
        .set_axis(table.columns.astype(object), axis=1)
        .rename_axis(None)
    )


@layout()
def rds_data_frame():
    rdata.write_rds("counts.rds", for_r(wide().astype("i4")))
    return ["counts.rds"]


@layout(covariate=True)
def rdata_with_counts_and_coldata():
    about = (
        described(condition="{c}", time="{t}h", batch="run{r}")
        .set_axis(names("S{n}"))
        .astype("category")
    )
    rdata.write_rda(
        "study.RData", {"cts": for_r(wide("S{n}").astype("i4")), "coldata": for_r(about)}
    )
    return ["study.RData"]


def series_matrix(table, title, **characteristics):
    lines = {"title": title, "geo_accession": "GSM70{n:02}"}
    top = [[f"!Sample_{key}", *names(f'"{pattern}"')] for key, pattern in lines.items()]
    top += [
        ["!Sample_characteristics_ch1", *names(f'"{k}: {p}"')] for k, p in characteristics.items()
    ]
    before = "".join("\t".join(line) + "\n" for line in top) + "!series_matrix_table_begin\n"
    return save(table, "GSE1_series_matrix.txt.gz", before, "!series_matrix_table_end\n")


@layout("log_intensity", covariate=True)
def geo_array_series():
    table = wide("GSM70{n:02}", "log_intensity", "ID_REF")
    about = {"agent": "{c}", "hours post infection": "{t}", "donor id": "HD{r}", "tissue": "blood"}
    return [series_matrix(table, "Macrophage {n}", **about)]


@layout("log_intensity")
def geo_series_with_only_titles():
    table = wide("GSM70{n:02}", "log_intensity", "ID_REF")
    return [series_matrix(table, "A549 cells, {c}, {t} hr, biological replicate {r}")]


@layout()
def geo_sequencing_series_beside_its_counts():
    matrix = series_matrix(
        wide("GSM70{n:02}", index="ID_REF")[:0], "lib{n}", treatment="{c}", time="{t} h"
    )
    return [save(wide("lib{n}"), "GSE1_raw_counts.tsv.gz"), matrix]


@layout()
def a_file_for_each_replicate():
    table = wide("{c}_{t}h")
    return [
        save(table.loc[:, (DESIGN.r == r).values], f"experiment_{'ABC'[r - 1]}/counts.tsv")
        for r in (1, 2, 3)
    ]


@layout()
def a_file_for_each_time():
    table = wide("{c}{r}")
    return [save(table.loc[:, (DESIGN.t == t).values], f"counts_day{t}.csv") for t in (0, 2, 6, 24)]


@layout()
def illumina_names():
    return [save(wide("{c}-{t}h-{r}_S{n}_L001"), "counts.tsv")]


@layout(covariate=True)
def donors_in_the_headings():
    return [save(wide("Donor{r}_{c}_{t}hrs"), "counts.tsv")]


@layout()
def limmas_targets_with_one_group_column():
    about = described(FileName="a{n}.CEL", Target="{c}.{t}hr")
    return [save(wide("a{n}.CEL"), "counts.tsv"), save(about, "Targets.txt")]


@layout()
def camel_case_without_separators():
    return [save(wide("{c}T{t}R{r}"), "counts.tsv")]
