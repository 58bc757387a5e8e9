# glmnet's side of families.py. A setting is the family. The problem is read again for each request.

read_matrix <- function(rows) {
  if (!file.exists(file.path(folder, "indices"))) {
    return(matrix(read("values"), rows))
  }
  pointers <- read("pointers")
  Matrix::sparseMatrix(
    i = read("indices"), p = pointers, x = read("values"), dims = c(rows, length(pointers) - 1), index1 = FALSE
  )
}

# Each class has its intercept and then its coefficients. Cox's model has no intercept.
prepare <- function(setting, tolerance) {
  y <- read("y")
  x <- read_matrix(length(y))
  lambdas <- read("lambdas")
  is_cox <- setting == "cox"
  target <- if (is_cox) survival::Surv(y, read("events")) else factor(y)
  control <- list(thresh = tolerance, maxit = 1e7, fdev = 0, devmax = 1) # Else a path may end early.
  loadNamespace("glmnet")

  function() {
    fit <- glmnet::glmnet(x, target, setting, lambda = lambdas, cox.ties = "efron", control = control)
    if (is_cox) rbind(0, coef(fit)) else do.call(rbind, coef(fit))
  }
}

source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "exchange.R"))
