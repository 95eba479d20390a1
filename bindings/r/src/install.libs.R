# libdak goes beside the shim, where the loader picks the widest vector build that the CPU has.
destination <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(destination, recursive = TRUE, showWarnings = FALSE)
files <- Sys.glob(c("dakscan.so", "symbols.rds", "native/libdak.so.1", "native/glibc-hwcaps"))
stopifnot(file.copy(files, destination, recursive = TRUE))
