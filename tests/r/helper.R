library(dakscan)

# Noise in the tables that people hold, and ways to ask what is made of it.
days <- as.Date("2024-03-01") + 0:39
noise <- data.frame(dak_simulate("gaussian_location", n = 40, d = 6, location = 40))
names(noise) <- letters[1:6]
shifted <- noise + 3 * (1:40 > 25)

z_of <- function(x, ...) dakscan::dak_scan(x, ...)$z

# Every warning, as its class and its text.
doubts <- function(code) {
  found <- character()
  withCallingHandlers(code, warning = function(warning) {
    found <<- c(found, paste0(class(warning)[1], ": ", conditionMessage(warning)))
    invokeRestart("muffleWarning")
  })
  paste(found, collapse = " | ")
}
