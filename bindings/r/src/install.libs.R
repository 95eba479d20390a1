# libdak and its wider builds go beside the shim, where every system's loader looks.
destination <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(destination, recursive = TRUE, showWarnings = FALSE)
libraries <- list.files("native", "[.](so[.]1|dylib|dll)$", full.names = TRUE)
stopifnot(
  file.copy(c(paste0("dakscan", SHLIB_EXT), Sys.glob("symbols.rds"), libraries), destination, overwrite = TRUE),
  file.copy("native/THIRD-PARTY-NOTICES.txt", R_PACKAGE_DIR, overwrite = TRUE)
)
