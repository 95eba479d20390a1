test_that("Bioconductor's containers have their samples as rows", {
  x <- as.matrix(data.frame(shifted, row.names = paste0("sample", 1:40)))
  experiment <- function(assay) SummarizedExperiment::SummarizedExperiment(list(counts = assay, other = -assay))
  for (data in list(Biobase::ExpressionSet(t(x)), experiment(t(x)), experiment(Matrix::Matrix(t(x), sparse = TRUE)),
                    experiment(DelayedArray::DelayedArray(t(x))))) {
    expect_identical(dak_detect(data), dak_detect(x))
    expect_identical(dak_two_sample(data[, 1:25], data[, 26:40]), dak_two_sample(x[1:25, ], x[26:40, ]))
  }
})
