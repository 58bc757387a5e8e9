# glmnet's side of curves.py, which names a folder, a family and an R expression for a data frame whose target is y.
# Without a file "lambdas" in the folder, this writes the data as numbers. With it, this cross-validates.
arguments <- commandArgs(TRUE)
in_folder <- function(name) file.path(arguments[1], name)

export <- function(expression) {
  frame <- droplevels(na.omit(as.data.frame(eval(parse(text = expression)))))
  x <- model.matrix(y ~ ., frame[names(frame) != "event"])[, -1]
  colnames(x) <- paste0("x", seq_len(ncol(x)))
  y <- if (is.numeric(frame$y)) frame$y else as.integer(factor(frame$y)) - 1
  write.csv(cbind(x, event = as.numeric(if (is.null(frame$event)) 1 else frame$event), y), in_folder("all.csv"),
            row.names = FALSE)
}

# A row for each class, which has its intercept and then its coefficients.
write_model <- function(fit, choice) {
  model <- coef(fit, s = choice)
  rows <- t(as.matrix(if (is.list(model)) do.call(cbind, model) else model))
  write.table(cbind(if (inherits(fit$glmnet.fit, "coxnet")) 0, rows), in_folder(choice), row.names = FALSE,
              col.names = FALSE)
}

write_curve <- function(fit, name) {
  write.table(cbind(fit$lambda, fit$cvm, fit$cvsd), in_folder(name), row.names = FALSE, col.names = FALSE)
}

cross_validate <- function(name) {
  train <- read.csv(in_folder("train.csv"))
  x <- as.matrix(train[startsWith(names(train), "x")])
  y <- switch(name, cox = survival::Surv(train$y, train$event), multinomial = factor(train$y), train$y)
  family <- switch(name, squared = "gaussian", logistic = "binomial", gamma = Gamma(link = "log"),
                   tweedie = statmod::tweedie(var.power = 1.5, link.power = 0), name)
  run <- function(...) glmnet::cv.glmnet(x, y, family = family, foldid = train$fold + 1, cox.ties = "breslow", ...)

  by_default <- run()
  write_curve(by_default, "default")
  write_model(by_default, "lambda.min")
  write_model(by_default, "lambda.1se")

  tight <- list(thresh = 1e-12, maxit = 1e6, epsnr = 1e-12, mxitnr = 200, fdev = 0, devmax = 1)
  write_curve(run(lambda = scan(in_folder("lambdas"), quiet = TRUE), control = tight), "tight")
}

if (file.exists(in_folder("lambdas"))) suppressWarnings(cross_validate(arguments[2])) else export(arguments[3])
