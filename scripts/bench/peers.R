# Times one of pcaPP's medians. Arguments and output are described in measure.mjs.
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.numeric(arguments[3:7])
curves <- numbers[1]
times <- numbers[2]

# Starting from the column means is quicker than the default, the column medians.
solve <- function(name, values) {
  getExportedValue("pcaPP", name)(values, maxit = 1000, tol = numbers[4], m.init = colMeans(values))$par
}

seconds <- c()
if (arguments[1] == "fread") {
  curve <- solve("l1median_VaZh", as.matrix(data.table::fread(arguments[2], header = TRUE, drop = 1, nThread = parallel::detectCores())))
} else {
  values <- matrix(readBin(arguments[2], "double", curves * times), curves, times, byrow = TRUE)
  for (run in seq_len(numbers[5])) seconds[run] <- system.time(curve <- solve(arguments[1], values))[["elapsed"]]
}
cat(sprintf('{"seconds":[%s],"curve":[%s]}', paste(seconds, collapse = ","), paste(sprintf("%.17g", curve), collapse = ",")))
