# Serves peer.py. Each line of input is: FILE P SECONDS EXPRESSION
# The expression sees the matrix as `s`. The reply is a line of the runs' times, and one of its value.
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  words <- strsplit(line, "\t")[[1]]
  p <- as.integer(words[2])
  s <- matrix(readBin(words[1], "double", p * p), p, p)
  dimnames(s) <- list(paste0("v", 1:p), paste0("v", 1:p))
  # Compiled now, or R would do it within one of the timed runs.
  work <- compiler::cmpfun(eval(parse(text = paste("function()", words[4]))))
  now <- function() as.numeric(Sys.time())
  times <- numeric()
  begun <- now()
  sink(nullfile())
  while (!length(times) || now() - begun < as.numeric(words[3])) {
    start <- now()
    value <- suppressMessages(suppressWarnings(work()))
    times <- c(times, now() - start)
  }
  sink()
  for (numbers in list(times, value)) cat(sub("NA", "nan", sprintf("%.17g", as.numeric(numbers))), "\n")
  flush(stdout())
}
