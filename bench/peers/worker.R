# glmnet's side of the exchange that worker.py describes. A setting is glmnet's algorithm, with "+warm" to reach a single
# lambda by a short path, as its authors advise.
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1) # Else a path may end early.

folder <- commandArgs(TRUE)[1]
read <- function(name, type = "double") readBin(file.path(folder, name), type, file.size(file.path(folder, name)) / 4)
shape <- read("shape", "integer")
x <- if (shape[3] == 1) {
  sparseMatrix(i = read("indices", "integer"), p = read("pointers", "integer"), x = read("values"), dims = shape[1:2], index1 = FALSE)
} else {
  matrix(read("values"), shape[1])
}
y <- read("y")
lambdas <- read("lambdas")
lambda_max <- max(abs(crossprod(x, y - mean(y)))) / length(y)

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  request <- strsplit(line, " ")[[1]]
  setting <- strsplit(request[1], "+", fixed = TRUE)[[1]]
  visited <- if (length(setting) > 1) exp(seq(log(lambda_max), log(lambdas), length.out = 10)) else lambdas
  fit <- function(...) glmnet(x, y, lambda = visited, standardize = FALSE, thresh = as.numeric(request[2]), maxit = 1e7, ...)
  cat("started\n")
  flush(stdout())
  times <- c()
  while (length(times) == 0 || sum(times) < as.numeric(request[3])) {
    start <- Sys.time()
    model <- if (shape[4] == 1) fit(family = "binomial", type.logistic = setting[1]) else fit(type.gaussian = setting[1])
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  kept <- tail(seq_along(model$lambda), length(lambdas))
  writeBin(as.vector(as.matrix(coef(model))[, kept]), file.path(folder, "answer"))
  cat(min(times), "\n")
  flush(stdout())
}
