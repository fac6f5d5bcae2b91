# Serves timings to harness.py. Each line of input is: FILE P SECONDS EXPRESSION
# The expression sees the matrix as `s`. The reply is its best time per run, and its value.
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  words <- strsplit(line, "\t")[[1]]
  p <- as.integer(words[2])
  s <- matrix(readBin(words[1], "double", p * p), p, p)
  dimnames(s) <- list(paste0("v", 1:p), paste0("v", 1:p))
  work <- eval(parse(text = paste("function()", words[4])))
  now <- function() as.numeric(Sys.time())
  best <- Inf
  begun <- now()
  sink(nullfile())
  while (!is.finite(best) || now() - begun < as.numeric(words[3])) {
    start <- now()
    value <- suppressMessages(suppressWarnings(work()))
    best <- min(best, now() - start)
  }
  sink()
  cat(sprintf("%.17g", c(best, value)), "\n")
  flush(stdout())
}
