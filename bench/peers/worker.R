# glmnet's side of the exchange that worker.py describes. A setting is glmnet's algorithm, with "+warm" to reach a
# single lambda by a short path, as its authors advise.
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1) # Else a path may end early.

warm_steps <- 10
folder <- commandArgs(TRUE)[1]

read <- function(name, type = "double") {
  path <- file.path(folder, name)
  readBin(path, type, n = file.size(path) / 4) # No value is under 4 bytes, so this reads them all.
}

read_matrix <- function(dims, is_sparse) {
  if (!is_sparse) {
    return(matrix(read("values"), dims[1]))
  }
  indices <- read("indices", "integer")
  pointers <- read("pointers", "integer")
  sparseMatrix(i = indices, p = pointers, x = read("values"), dims = dims, index1 = FALSE)
}

shape <- read("shape", "integer")
x <- read_matrix(shape[1:2], is_sparse = shape[3] == 1)
family <- c("gaussian", "binomial", "poisson")[shape[4] + 1]
l1_ratio <- read("l1-ratio")
y <- read("y")
lambdas <- read("lambdas")
lambda_max <- max(abs(crossprod(x, y - mean(y)))) / (length(y) * l1_ratio)

# Returns the call to be timed.
prepare <- function(setting, tolerance) {
  algorithm <- sub("+warm", "", setting, fixed = TRUE)
  visited <- lambdas
  if (endsWith(setting, "+warm")) {
    visited <- exp(seq(log(lambda_max), log(lambdas), length.out = warm_steps))
  }

  fit <- function(...) {
    glmnet(x, y, family, alpha = l1_ratio, lambda = visited, standardize = FALSE, thresh = tolerance, maxit = 1e7, ...)
  }
  switch(family,
    gaussian = function() fit(type.gaussian = algorithm),
    binomial = function() fit(type.logistic = algorithm),
    poisson = fit
  )
}

say <- function(text) {
  cat(text, "\n")
  flush(stdout())
}

serve <- function(setting, tolerance, budget) {
  fit <- prepare(setting, tolerance)
  say("started")

  times <- c()
  while (length(times) == 0 || sum(times) < budget) {
    start <- Sys.time()
    model <- fit()
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }

  kept <- tail(seq_along(model$lambda), length(lambdas))
  writeBin(as.vector(as.matrix(coef(model))[, kept]), file.path(folder, "answer"))
  say(min(times))
}

requests <- file("stdin", "r")
repeat {
  line <- readLines(requests, 1)
  if (length(line) == 0) break
  words <- strsplit(line, " ")[[1]]
  serve(words[1], tolerance = as.numeric(words[2]), budget = as.numeric(words[3]))
}
