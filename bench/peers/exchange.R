# The exchange that worker.py describes, for a script that has defined prepare(setting, tolerance). That returns the
# call to be timed, which gives a column of coefficients for each lambda.
folder <- commandArgs(TRUE)[1]

read <- function(name) {
  path <- file.path(folder, name)
  readBin(path, "double", n = file.size(path) / 8)
}

say <- function(text) {
  cat(text, "\n")
  flush(stdout())
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  words <- strsplit(line, " ")[[1]]
  fit <- prepare(words[1], tolerance = as.numeric(words[2]))
  say("started")
  seconds <- system.time(models <- fit(), gcFirst = FALSE)[["elapsed"]]
  writeBin(as.vector(as.matrix(models)), file.path(folder, "answer"))
  say(seconds)
}
