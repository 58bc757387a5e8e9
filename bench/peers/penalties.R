# The R packages' side of penalties.py, in the exchange that worker.py describes. A setting names the package and the
# penalty. The problem is read again for each request, so that one process can serve many.

# Returns the call to be timed, which gives a column of coefficients for each lambda, with the intercept first.
prepare <- function(setting, tolerance) {
  y <- read("y")
  x <- matrix(read("values"), length(y))
  lambdas <- read("lambdas")
  facts <- as.list(setNames(read("facts"), c("logistic", "size", "lower", "upper")))
  family <- if (facts$logistic) "binomial" else "gaussian"
  groups <- (seq_len(ncol(x)) - 1) %/% facts$size + 1
  loadNamespace(sub(":.*", "", setting))

  if (setting == "glmnet") {
    glmnet::glmnet.control(fdev = 0, devmax = 1) # Else a path may end early.
    return(function() {
      coef(glmnet::glmnet(x, y, family,
        lambda = lambdas, lower.limits = facts$lower, upper.limits = facts$upper, standardize = FALSE,
        thresh = tolerance, maxit = 1e7
      ))
    })
  }
  if (setting == "gglasso") {
    labels <- if (facts$logistic) 2 * y - 1 else y
    loss <- if (facts$logistic) "logit" else "ls"
    return(function() coef(gglasso::gglasso(x, labels, groups, loss, lambda = lambdas, eps = tolerance)))
  }

  penalty <- sub(".*:", "", setting)
  concavity <- if (penalty == "grSCAD") 3.7 else 3
  function() {
    coef(grpreg::grpreg(x, y, groups, penalty, family, lambda = lambdas, gamma = concavity, eps = tolerance, max.iter = 1e7))
  }
}

source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "exchange.R"))
