# Invents a small sample, and writes it to invented.json with the estimates that R gives for it.
# Run it in this folder: Rscript invented.R
# It needs R's sampling, survey and jsonlite packages (Debian: r-cran-sampling, r-cran-survey, r-cran-jsonlite).
suppressMessages({
  library(sampling)
  library(survey)
  library(jsonlite)
})
set.seed(7)

# The population: three strata, with a few very large meters that become certainties, and six slots of skewed load.
counts <- c(flats = 120, houses = 90, shops = 30)
takes <- c(flats = 12, houses = 14, shops = 8)
N <- sum(counts)
slots <- 6
frame <- data.frame(stratum = rep(names(counts), counts), size = round(rlnorm(N, 0, 0.6), 2), domain = runif(N) < 0.45)
frame$size[c(121, 211, 212)] <- c(25, 40, 30)
frame$domain[211] <- TRUE
load <- round(frame$size * matrix(rgamma(N * slots, shape = 3, rate = 6), N), 3)

frame$pi <- 0
chosen <- logical(N)
for (h in names(counts)) {
  rows <- frame$stratum == h
  frame$pi[rows] <- inclusionprobabilities(frame$size[rows], takes[h])
  chosen[rows] <- UPbrewer(frame$pi[rows]) == 1
}

# The sample's rows are shuffled, so that nothing can rely on strata being runs.
drawn <- sample(which(chosen))
meters <- frame[drawn, ]
y <- load[drawn, ]
p <- meters$pi
stopifnot(length(drawn) == sum(takes), sum(p == 1) == 3)
d <- tapply(frame$pi * (1 - frame$pi), frame$stratum, sum)

# Each function gives the variance of one stratum's Horvitz-Thompson total of v.
# Deville's is sampling's own. The others are sampling's Sen-Yates-Grundy form, on Hajek's approximation to the joint
# probabilities: (pi_k pi_l - pi_kl) / pi_kl = (1 - pi_k) (1 - pi_l) / d.
pairwise <- function(v, pik, d) {
  joint <- outer(pik, pik) / (1 + outer(1 - pik, 1 - pik) / d)
  diag(joint) <- pik
  varHT(v, joint, method = 2)
}
estimators <- list(
  Deville = function(v, pik, h) varest(v, pik = pik),
  Hajek = function(v, pik, h) pairwise(v, pik, d[[h]]),
  HajekStar = function(v, pik, h) pairwise(v, pik, sum(1 - pik)),
  Berger = function(v, pik, h) pairwise(v, pik, d[[h]]) * length(v) / (length(v) - 1))

variance <- function(v, estimator) {
  sum(sapply(names(counts), function(h) estimator(v[meters$stratum == h], p[meters$stratum == h], h)))
}

# The covariance of the totals of u's columns, from the variances of their sums and differences.
covariance <- function(u, estimator) {
  outer(1:slots, 1:slots, Vectorize(function(r, t) {
    (variance(u[, r] + u[, t], estimator) - variance(u[, r] - u[, t], estimator)) / 4
  }))
}

# What the tests compare. The columns of u are the means' linearised values, and w is the window total's.
describe <- function(mean, u, total, w) {
  list(
    mean = unname(mean),
    total = unname(total),
    covariance = lapply(estimators, function(estimator) covariance(u, estimator)),
    totalStandardError = lapply(estimators, function(estimator) sqrt(variance(w, estimator))))
}

# Means, totals and ratios are survey's, and so are the ratios' linearised values: its influence functions, times pi.
design <- svydesign(~1, strata = ~stratum, probs = ~pi, data = meters)
inside <- as.numeric(meters$domain)
domain_meters <- sum(frame$domain)
domain_size <- sum(frame$size[frame$domain])
ratio_to <- function(x) {
  fits <- lapply(1:slots, function(t) svyratio(cbind(y[, t] * inside), cbind(x * inside), design, influence = TRUE))
  list(ratio = sapply(fits, coef), u = sapply(fits, function(fit) attr(fit, "influence") * p))
}
by_count <- ratio_to(1)
by_size <- ratio_to(meters$size)
totals <- coef(svytotal(y, design))
mean_size <- domain_size / domain_meters

# A stratified simple random sample of the same population, whose covariance survey gives with no help.
simple <- unlist(lapply(names(counts), function(h) sample(which(frame$stratum == h), takes[h])))
simple_meters <- transform(frame[simple, ], pi = unname(takes[stratum] / counts[stratum]), count = counts[stratum])
simple_design <- svydesign(~1, strata = ~stratum, fpc = ~count, data = cbind(simple_meters, y = load[simple, ]))
columns <- reformulate(paste0("y.", 1:slots))
exact <- function(fit) list(mean = unname(coef(fit)), covariance = unname(vcov(fit)))
totals_of <- function(fit) list(slotTotals = unname(coef(fit)), slotTotalErrors = as.numeric(SE(fit)))

sample_of <- function(rows, y) list(pi = rows$pi, strata = rows$stratum, sizes = rows$size,
                                    members = which(rows$domain) - 1, slots = t(y))
result <- list(
  madeWith = paste0("R ", getRversion(), ", sampling ", packageVersion("sampling"),
                    ", survey ", packageVersion("survey")),
  populationSize = N,
  domainMeters = domain_meters,
  domainSize = domain_size,
  dPi = as.list(d),
  frame = list(sizes = frame$size, strata = frame$stratum, allocation = as.list(takes), pi = frame$pi),
  unequal = c(sample_of(meters, y), list(
    population = describe(totals / N, y / N, sum(totals), rowSums(y)),
    domain = describe(by_count$ratio, by_count$u, sum(coef(svytotal(y * inside, design))), rowSums(y) * inside),
    domainWithCount = describe(
      by_count$ratio, by_count$u, domain_meters * sum(by_count$ratio), domain_meters * rowSums(by_count$u)),
    domainWithSize = describe(
      mean_size * by_size$ratio, mean_size * by_size$u,
      domain_size * sum(by_size$ratio), domain_size * rowSums(by_size$u)))),
  simple = c(sample_of(simple_meters, load[simple, ]), list(
    population = exact(svymean(columns, simple_design)),
    domain = exact(svymean(columns, subset(simple_design, domain))),
    domainTotals = totals_of(svytotal(columns, subset(simple_design, domain))))))
write_json(result, "invented.json", auto_unbox = TRUE, digits = I(15), pretty = TRUE)
