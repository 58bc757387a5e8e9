# glmnet's side of families.py and pairs.py. A setting is the family. The problem is read again for each request.

read_matrix <- function(rows) {
  if (!file.exists(file.path(folder, "indices"))) {
    return(matrix(read("values"), rows))
  }
  pointers <- read("pointers")
  Matrix::sparseMatrix(
    i = read("indices"), p = pointers, x = read("values"), dims = c(rows, length(pointers) - 1), index1 = FALSE
  )
}

read_survival <- function(times) {
  has <- function(name) file.exists(file.path(folder, name))
  events <- read("event")
  target <- if (has("entry")) survival::Surv(read("entry"), times, events) else survival::Surv(times, events)
  if (has("strata")) glmnet::stratifySurv(target, read("strata")) else target
}

# Each class has its intercept and then its coefficients. Cox's model has no intercept.
prepare <- function(setting, tolerance) {
  y <- read("y")
  x <- read_matrix(length(y))
  lambdas <- read("lambdas")
  target <- switch(setting, cox = read_survival(y), multinomial = factor(y), y)
  control <- list(thresh = tolerance, maxit = 1e7, fdev = 0, devmax = 1) # Else a path may end early.
  loadNamespace("glmnet")

  function() {
    fit <- glmnet::glmnet(x, target, setting, lambda = lambdas, cox.ties = "efron", control = control)
    switch(setting, cox = rbind(0, coef(fit)), multinomial = do.call(rbind, coef(fit)), coef(fit))
  }
}

source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "exchange.R"))
