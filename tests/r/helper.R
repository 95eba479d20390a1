library(dakscan)
