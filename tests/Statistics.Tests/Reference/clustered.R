# Invents a two-stage cluster sample, and writes it to clustered.json with the estimates that R gives for it.
# Run it in this folder: Rscript clustered.R
# It needs R's survey and jsonlite packages (Debian: r-cran-survey, r-cran-jsonlite).
suppressMessages({
  library(survey)
  library(jsonlite)
})
set.seed(11)

# Three strata whose labels each start at 1. Clusters have 1 to 5 meters, which share a level in each slot.
N <- 900
slots <- 3
psus <- data.frame(stratum = rep(c("north", "south", "west"), c(9, 6, 2)), psu = c(1:9, 1:6, 1:2))
of <- sample(rep(seq_len(nrow(psus)), sample(1:5, nrow(psus), TRUE)))
n <- length(of)
d <- transform(psus[of, ], pi = round(runif(nrow(psus), 0.05, 0.2)[of] * runif(n, 0.4, 0.6), 4),
               size = round(rlnorm(n, 0, 0.5), 2), domain = runif(n) < 0.4)
y <- round(d$size * matrix(rgamma(nrow(psus) * slots, 4, 4), ncol = slots)[of, ] * matrix(rgamma(n * slots, 4, 8), n), 3)
d <- cbind(d, y = y, sum = rowSums(y))
columns <- reformulate(paste0("y.", 1:slots))
design_of <- function(rows) svydesign(ids = ~psu, strata = ~stratum, probs = ~pi, data = rows, nest = TRUE)

describe <- function(fit, scale, design) {
  total <- svytotal(~sum, design)
  slot_totals <- svytotal(columns, design)
  list(mean = unname(coef(fit)) * scale, covariance = unname(vcov(fit)) * scale^2,
       total = unname(coef(total)), totalStandardError = as.numeric(SE(total)),
       slotTotals = unname(coef(slot_totals)), slotTotalErrors = as.numeric(SE(slot_totals)))
}
population <- function(design) describe(svytotal(columns, design), 1 / N, design)
domain <- function(design) describe(svymean(columns, subset(design, domain)), 1, subset(design, domain))

design <- design_of(d)
total_size <- round(1.05 * sum(d$size / d$pi))
calibrated <- calibrate(design, ~size, c(N, total_size))

# With certainty, the meters of north's first cluster are a stratum of their own, which has no variance.
options(survey.lonely.psu = "certainty")
certain <- d$stratum == "north" & d$psu == 1
with_certainty <- design_of(transform(d, pi = ifelse(certain, 1, pi), stratum = ifelse(certain, "all", stratum)))

write_json(list(
  madeWith = paste0("R ", getRversion(), ", survey ", packageVersion("survey")),
  populationSize = N, totalSize = total_size, pi = d$pi, strata = d$stratum, clusters = as.character(d$psu),
  sizes = d$size, members = which(d$domain) - 1, certain = which(certain) - 1, slots = t(y),
  population = population(design), domain = domain(design),
  calibratedPopulation = population(calibrated), calibratedDomain = domain(calibrated),
  certaintyPopulation = population(with_certainty), certaintyDomain = domain(with_certainty)),
  "clustered.json", auto_unbox = TRUE, digits = I(15), pretty = TRUE)
